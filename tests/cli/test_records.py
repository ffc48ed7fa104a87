"""What the command prints, beside what the functions give."""

import json

from graph_tool.collection import data

import kcsp_gt as kcsp
from kcsp_gt._cli.main import main

solve = kcsp.central_shortest_path


def test_to_dict_is_what_the_command_prints(capsys):
    main(["solve", "collection:karate", "--json", "--decay", "1,0.5", "-k", "2"])
    result = solve(kcsp.load_network("collection:karate"), 2, decay=[1, 0.5])
    assert json.loads(capsys.readouterr().out) == result.to_dict()


def test_the_command_asks_more(capsys):
    def printed(*flags):
        assert main([flags[0], "collection:polbooks", "--json", *flags[1:]]) == 0
        return json.loads(capsys.readouterr().out)

    ties = printed("solve", "--top", "9", "--within", "0")
    assert [tie["centrality"] for tie in ties] == [68] * 6
    through = printed("through")
    lowest = min(through, key=through.get)
    assert printed("solve", "--via", lowest)["centrality"] == through[lowest] < 68
    assert (
        ties[0]["path"][1]
        not in printed("solve", "--avoid", ties[0]["path"][1])["path"]
    )


def test_stations_a_frontier_and_a_joint_plan(capsys):
    def printed(command, flags):
        assert main([command, "collection:dolphins", "--json", *flags.split()]) == 0
        return json.loads(capsys.readouterr().out)

    g = data["dolphins"].copy()
    g.vp.id = g.vp.label  # as the command names them
    best = kcsp.central_shortest_path(g, stations=["Zig", "Jet", "Grin"])
    assert printed("solve", "--stations Zig Jet Grin") == best.to_dict()
    frontier = [path.to_dict() for path in kcsp.sweep_length(g)]
    assert printed("sweep", "--max-length all") == frontier
    assert [x["hops"] for x in printed("sweep", "--max-length 1,2")] == [1, 2]
    lines = printed("solve", "--lines 2 --joint --closed")
    assert sum(line["centrality"] for line in lines) == 55
