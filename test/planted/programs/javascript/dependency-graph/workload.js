const { DepGraph, DepGraphCycleError } = require('./lib/dep_graph');

function project(random, options) {
  const graph = new DepGraph(options);
  const stems = ['core', 'db', 'auth', 'mail', 'api', 'web'];
  const names = stems.map((stem) => `${stem}@${random.int(1, 9)}`);
  names.forEach((name, index) => {
    graph.addNode(name, { seconds: random.int(1, 90) });
    for (let left = Math.min(index, 2); left > 0; left--)
      graph.addDependency(name, random.pick(names.slice(0, index)));
  });
  return { graph, names };
}

const cost = (graph, names) =>
  names.reduce((sum, name) => sum + graph.getNodeData(name).seconds, 0);

function rebuild(random) {
  const { graph, names } = project(random);
  const changed = random.pick(names);
  graph.setNodeData(changed, { seconds: random.int(1, 90) });
  return cost(graph, [...graph.dependantsOf(changed), ...graph.directDependenciesOf(changed)]);
}

function uninstall(random) {
  const { graph, names } = project(random);
  const trial = graph.clone();
  const name = random.pick(names);
  for (const user of trial.directDependantsOf(name)) trial.removeDependency(user, name);
  trial.removeNode(name);
  return [cost(trial, trial.overallOrder()) / trial.size(), trial.entryNodes().join()];
}

function link(random) {
  const { graph, names } = project(random, { circular: random.int(0, 1) === 0 });
  graph.addDependency(names[0], random.pick(names.slice(1)));
  try {
    return cost(graph, graph.dependenciesOf(names[5], random.int(0, 1) === 0));
  } catch (error) {
    if (!(error instanceof DepGraphCycleError)) throw error;
    return error.cyclePath.join(' > ');
  }
}

module.exports = [rebuild, uninstall, link];
