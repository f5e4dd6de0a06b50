from brewery.cli import main


def run(random, command, *arguments):
    main([command, random.choice(["stout", "saison", "bitter"]), *map(str, arguments)])


SCENARIOS = [
    lambda r: run(r, "brew", r.randint(200, 1800), f"2024-09-{r.randint(10, 28)}"),
    lambda r: run(r, "chill", f"FV{r.randint(1, 9)}"),
    lambda r: run(r, "label"),
    lambda r: run(r, "duty", f"FV{r.randint(1, 9)}", r.randint(200, 1800)),
]
