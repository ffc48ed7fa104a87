"""What paths cover: balls, and the gains along arcs."""
