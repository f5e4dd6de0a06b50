import io
import optparse


class Parser(optparse.OptionParser):
    def error(self, message):
        raise optparse.OptParseError(message)


def add_tags(option, flag, value, parser):
    parser.values.ensure_value(option.dest, []).extend(value.split(","))


def backup(random, **settings):
    parser = Parser(prog="backup", usage="%prog [options] FOLDER", version="%prog 2.1", description="Copies folders to a store. " * 4, **settings)
    parser.add_option("-v", "--verbose", action="count", default=0, help="say more")
    parser.add_option("-j", "--jobs", type="int", default=random.randint(1, 8), help="copies at once [%default]")
    parser.add_option("-x", "--exclude", action="append", metavar="GLOB", help="leave these out")
    parser.add_option("--tags", action="callback", callback=add_tags, type="string", dest="tags")
    group = optparse.OptionGroup(parser, "Storage", "Where and how the copies are kept.")
    group.add_option("--codec", choices=["gzip", "xz", "none"], help="how to compress")
    group.add_option("--window", type="float", nargs=2, help="the first and the last hour in which to run")
    group.add_option("-n", "--dry-run", action="store_true")
    parser.add_option_group(group)
    parser.set_defaults(codec="gzip")
    return parser


def run(parser, random):
    flags = [["-vvn"], [f"-j{random.randint(1, 64)}"], ["--jobs=0x10"], ["-x", "*.tmp"], ["--cod", "xz"], ["--tags", "daily,db"], ["--window", "1.5", "6"]]
    options, folders = parser.parse_args([*sum(random.sample(flags, 4), []), "--", f"/home/user{random.randint(1, 99)}"])
    return options.jobs + options.verbose, options.codec.upper(), folders[0]


def extend(random):
    parser = backup(random, conflict_handler="resolve")
    parser.add_options([optparse.make_option("-n", "--name"), optparse.make_option("--quiet", action="store_const", const=0, dest="verbose")])
    parser.remove_option("--version")
    return run(parser, random), parser.get_option("--name").get_opt_string()


SCENARIOS = [
    lambda random: run(backup(random), random),
    lambda random: backup(random).print_help(io.StringIO()),
    extend,
    lambda random: backup(random, formatter=optparse.TitledHelpFormatter(width=random.randint(50, 90)), epilog="See the manual.").format_help(),
]
