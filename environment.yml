# Everything that kcsp_gt, its extras and its tests need. Then run: pip install .
name: kcsp-gt
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - pip
  - graph-tool >=2.45,<3  # 3.x is untested; see docs/install.md
  - charset-normalizer >=3.3
  - numba >=0.61
  - numpy >=1.24
  - pandas >=1.5
  - scipy >=1.10
  - tqdm >=4.64
  - xopen >=2.1
  # extras
  - attrs >=24
  - distributed >=2024.1
  - folium >=0.16
  - matplotlib-base >=3.6
  - networkx >=3.0
  - openpyxl >=3.1
  - pyarrow >=14
  - pyogrio >=0.8
  - pyproj >=3.4
  - python-igraph >=0.11
  - python-tzdata >=2024.1
  - rasterio >=1.3
  - shapely >=2
  # tests
  - geopandas >=1.0
  - ipykernel >=6
  - pytest >=8.3
  - pytest-xdist >=3.2
  - pyyaml >=6
  - zstandard >=0.20
  # from PyPI, for the extra transit
  - pip:
      - osmium >=4
