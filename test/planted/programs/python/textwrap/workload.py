import textwrap

WORDS = ["the", "parcel", "left", "well-known", "depot.", "Today", "on\ttime", "wait--what?", "re-sent", "https://example.test/track-and-trace/0123456789"]


def prose(random, count=30):
    return " ".join(random.choices(WORDS, k=count))


def reply(random):
    quoted = textwrap.indent(textwrap.fill(prose(random), random.randint(30, 60)), "> ")
    return "\n\n".join([quoted, textwrap.fill(prose(random), fix_sentence_endings=True, tabsize=4)])


def changelog(random):
    bullets = textwrap.TextWrapper(random.randint(24, 50), initial_indent="- ", subsequent_indent="  ", break_on_hyphens=random.random() < 0.5)
    return "\n".join(bullets.fill(prose(random, 15)) for _ in range(3))


def previews(random):
    title = textwrap.shorten(prose(random), random.randint(12, 40), placeholder="...")
    return [title.center(40), *textwrap.wrap(prose(random), random.randint(14, 30), max_lines=random.randint(2, 4))]


def snippet(random):
    margins = ["    ", "        ", "      ", "  \t"]
    code = textwrap.dedent("".join(f"{random.choice(margins)}{prose(random, 3)}\n  \n" for _ in range(4)))
    return textwrap.indent(code, "# ", lambda line: len(line) > 1).splitlines()


def table(random):
    width = random.randint(8, 16)
    cells = [textwrap.wrap(prose(random, 8), width, break_long_words=cut, drop_whitespace=cut) for cut in (True, False)]
    return [" | ".join(part.ljust(width) for part in row) for row in zip(*cells)]


SCENARIOS = [reply, changelog, previews, snippet, table]
