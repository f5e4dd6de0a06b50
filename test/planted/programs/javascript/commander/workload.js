const { Command } = require('./lib/command');
const { Option } = require('./lib/option');

function cli(random) {
  const program = new Command('ship').version(`1.${random.int(0, 20)}.0`).exitOverride();
  program.configureOutput({ writeOut() {}, writeErr() {}, getOutHelpWidth: () => 70 });
  program.option('-v, --verbose', 'say more', (_, level) => level + 1, 0);
  program
    .command('deploy <service> [regions...]')
    .alias('d')
    .description('roll a service out to some regions, one after another, and wait for each')
    .requiredOption('-r, --replicas <count>', 'how many copies', Number)
    .option('--no-cache', 'build afresh')
    .addOption(new Option('--tier <name>').choices(['free', 'paid']).default('free'))
    .addOption(new Option('--canary').implies({ tier: 'paid' }).conflicts('cache'))
    .hook('preAction', (command) => command.optsWithGlobals().verbose.toFixed())
    .action((service, regions, { tier }) => `${service.trim()} ${regions.join()} ${tier.trim()}`);
  const logs = program.command('logs').argument('[lines]', 'how many', Number, 10);
  logs.option('-g, --grep <words...>', 'filter').action(async (lines) => lines.toFixed());
  return program;
}

function deploy(random) {
  const extra = random.pick(['--no-cache', '--tier=paid', '--canary', '-vv']);
  return [random.pick(['deploy', 'd']), 'api', 'eu', 'us', `-r${random.int(1, 9)}`, extra];
}

function mistype(random) {
  try {
    cli(random).parse(random.pick([['deplyo'], ['logs', '--grpe'], ['d']]), { from: 'user' });
  } catch (error) {
    if (!error.code?.startsWith('commander.')) throw error;
  }
}

module.exports = [
  (random) => cli(random).parse(deploy(random), { from: 'user' }),
  (random) => cli(random).parseAsync(['node', 'ship', 'logs', `${random.int(1, 99)}`, '-g', 'a']),
  (random) => cli(random).outputHelp(),
  (random) => random.pick(cli(random).commands).helpInformation().split('\n'),
  mistype,
];
