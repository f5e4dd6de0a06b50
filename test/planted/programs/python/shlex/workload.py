import io
import shlex


def word(random):
    return random.choice([f"file{random.randint(1, 999)}.txt", "'two words'", '"say \\"hi\\" $USER"', "a\\ b", "--level=3", "''", "caf\u00e9"])


def command(random):
    return " ".join([random.choice(["cp", "grep -n", "tar czf"]), *(word(random) for _ in range(4))])


def remote(random):
    program, *arguments = shlex.split(f"{command(random)} # nightly\n", comments=True)
    return "ssh build " + shlex.quote(shlex.join([program, *arguments, "it's done"]))


def pipeline(random):
    lexer = shlex.shlex(f"({command(random)} && {command(random)})|sort>>out.log;", posix=True, punctuation_chars=True)
    return [token for token in lexer if not token.startswith(tuple(lexer.punctuation_chars))]


def settings(random):
    lexer = shlex.shlex(f'# site\nport = {random.randint(1024, 9999)}\ninclude "base"\nowner = "Ann Lee" # lead\n', "site.conf")
    lexer.source = "include"
    lexer.sourcehook = lambda name: (name.strip('"'), io.StringIO(f"retries={random.randint(1, 9)}\nmode = 'fast'\n"))
    found = {}
    while key := lexer.get_token():
        if (sign := lexer.get_token()) != "=":
            lexer.push_token(sign)
        found[key] = lexer.get_token().strip("'\""), lexer.error_leader()
    return int(found["port"][0]), int(found["retries"][0]), found["owner"]


def environment(random):
    pairs = shlex.split(f"HOME=/home/u{random.randint(1, 99)} TITLE={word(random)} ARGS={shlex.quote(command(random))}")
    return shlex.split(dict(pair.split("=", 1) for pair in pairs)["ARGS"], posix=random.random() < 0.7)


SCENARIOS = [remote, pipeline, settings, environment]
