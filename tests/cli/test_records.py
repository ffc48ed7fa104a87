"""What the command prints, beside what the functions give."""

import json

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
