// Bugs whose keys a new version of the built-in plugins joins or splits, and what people did to them.
import { finished, mutate } from './calls.js';

export const HISTORIES = 'histories';

const nullAccess = (property) => `Cannot read properties of undefined (reading '${property}')`;

/** As Node prints it. Each property is read on a line of its own. */
export const inNode = (property, site, ...callers) => ({
  stack: [
    `TypeError: ${nullAccess(property)}`,
    `    at ${site} (/srv/app/${site}.js:${property.charCodeAt(0)}:17)`,
    ...callers.map((name) => `    at ${name} (/srv/app/routes/${name}.js:12:5)`),
    '    at Layer.handle (/srv/app/node_modules/express/lib/router/layer.js:95:5)',
  ].join('\n'),
});

export const inPython = (attribute, site, caller) => ({
  stack: [
    'Traceback (most recent call last):',
    `  File "/srv/app/views.py", line 31, in ${caller}`,
    `    return ${site}(request.user)`,
    `  File "/srv/app/accounts.py", line ${attribute.charCodeAt(0)}, in ${site}`,
    `    return user.profile.${attribute}`,
    `AttributeError: 'NoneType' object has no attribute '${attribute}'`,
  ].join('\n'),
});

export const inJava = (getter, site, caller) => ({
  stack: [
    `java.lang.NullPointerException: Cannot invoke "com.shop.Order.${getter}()" because "order" is null`,
    `\tat com.shop.Billing.${site}(Billing.java:${getter.charCodeAt(3)})`,
    `\tat com.shop.Controller.${caller}(Controller.java:20)`,
    '\tat java.base/java.lang.Thread.run(Thread.java:840)',
  ].join('\n'),
});

const sentryFrame = (name, line, lineno) => ({
  filename: `/srv/app/${name}.js`,
  function: name,
  lineno,
  colno: 9,
  in_app: true,
  pre_context: [`function ${name}(user) {`],
  context_line: `  ${line}`,
  post_context: ['}'],
});

/** As Sentry's SDK for Node sends it, with source lines. */
export function fromSentry(property, site, caller) {
  const frames = [
    sentryFrame(caller, `return ${site}(user);`, 4),
    sentryFrame(site, `return user.settings.${property};`, property.charCodeAt(0)),
  ];
  const values = [{ type: 'TypeError', value: nullAccess(property), stacktrace: { frames } }];
  return { sentry: { platform: 'node', exception: { values } } };
}

const thrown = (...callers) => ({
  stack: [
    'RangeError: The amount must be positive',
    ...['assertPositive', 'refund', ...callers].map(
      (name) => `    at ${name} (/srv/app/${name}.js:8:11)`,
    ),
  ].join('\n'),
});

const inRegion = (region, error) => ({ ...error, tags: { region } });
const ofTenant = (tenant, error) => ({ ...error, fingerprint: ['{{ default }}', tenant] });

/** In the order of their arrival. Names that start alike are of one bug, or of one function. */
const ERRORS = {
  joinMuted: inNode('name', 'displayName', 'search'),
  joinOpen: inNode('name', 'displayName', 'profile'),
  joinAlsoOpen: inNode('name', 'displayName', 'invoice'),
  joinResolved: inNode('name', 'displayName', 'feed'),
  joinResolvedUntil: inNode('name', 'displayName', 'inbox'),
  joinArchived: inNode('name', 'displayName', 'admin'),
  // Without a caller, its key is the one that all of them have once callers are left out.
  bareOpen: inNode('total', 'sumUp', 'cart'),
  bareMuted: inNode('total', 'sumUp'),
  closedMuted: inNode('rate', 'convert', 'quote'),
  closedResolved: inNode('rate', 'convert', 'payout'),
  pythonOpen: inPython('avatar', 'picture', 'home'),
  pythonMuted: inPython('avatar', 'picture', 'comments'),
  javaOpen: inJava('getTotal', 'charge', 'checkout'),
  javaResolved: inJava('getTotal', 'charge', 'renew'),
  sentryOpen: fromSentry('locale', 'translate', 'header'),
  sentryMuted: fromSentry('locale', 'translate', 'footer'),
  thrownOpen: thrown('cancelOrder', 'support'),
  thrownMuted: thrown('cancelOrder', 'nightly'),
  lumpTheme: inNode('theme', 'render', 'page'),
  lumpZip: inNode('zip', 'render', 'page'),
  lumpDiscount: inNode('discount', 'render', 'page'),
  sentryLumpTheme: fromSentry('theme', 'preferences', 'account'),
  sentryLumpZip: fromSentry('zip', 'preferences', 'account'),
  sentryLumpDiscount: fromSentry('discount', 'preferences', 'account'),
  mutedLumpColor: inNode('color', 'paint', 'canvas'),
  mutedLumpWidth: inNode('width', 'paint', 'canvas'),
  mergedInto: inNode('street', 'label', 'ship'),
  merged: inPython('street', 'label', 'ship'),
  keptByKey: inNode('token', 'authorize', 'login'),
  splitOffByKey: inNode('signature', 'verify', 'webhook'),
  keptByField: inRegion('eu', inNode('vat', 'addTax', 'order')),
  splitOffByField: inRegion('us', inNode('vat', 'addTax', 'order')),
  tenantAcme: ofTenant('acme', inNode('quota', 'meter', 'upload')),
  tenantAcmeMuted: ofTenant('acme', inNode('quota', 'meter', 'sync')),
  tenantGlobex: ofTenant('globex', inNode('quota', 'meter', 'upload')),
  byRefiningRule: { ...inNode('cursor', 'paginate', 'list'), logger: 'pager' },
  byRule: { message: 'Silo north is empty' },
  message: { message: 'Payment 4711 was declined' },
  messageMuted: { type: 'TimeoutError', message: 'The warehouse did not answer in 30 s' },
  messageNullAccess: { type: 'TypeError', message: nullAccess('length') },
  messageWithTable: { type: 'DbError', message: 'relation "orders" does not exist' },
};

/** Retention keeps a key's first and latest errors, so nothing is left of the one in between. */
const PRUNED = {
  prunedFirst: inNode('first', 'summarize', 'report'),
  prunedAway: inNode('middle', 'summarize', 'report'),
  prunedLatest: inNode('latest', 'summarize', 'report'),
};

/** Sends one error as its sender would, and gives the id of its group. */
export async function sendTo(sheaf, { sentry, ...error }) {
  if (!sentry) return (await sheaf.report([error], HISTORIES))[0].groupId;
  const { project } = await sheaf.query(`{ project(slug: "${HISTORIES}") { dsn } }`);
  const { username, pathname } = new URL(project.dsn);
  const counts = () => sheaf.groups('id count', 'first: 100', HISTORIES);
  const before = new Map((await counts()).map(({ id, count }) => [id, count]));
  await fetch(`${sheaf.url}/api${pathname}/envelope/?sentry_key=${username}`, {
    method: 'POST',
    body: `{}\n{"type":"event"}\n${JSON.stringify(sentry)}`,
  });
  return (await counts()).find(({ id, count }) => count !== before.get(id)).id;
}

async function sendAll(sheaf, errors) {
  const ids = {};
  for (const [name, error] of Object.entries(errors)) ids[name] = await sendTo(sheaf, error);
  return ids;
}

async function addRule(sheaf, format, source) {
  const input = `{ name: "${format}", format: ${format}, source: ${JSON.stringify(source)} }`;
  await mutate(sheaf, `createRule(project: "${HISTORIES}", input: ${input})`);
}

async function rearrange(sheaf, ids) {
  await mutate(sheaf, `mergeGroups(ids: ["${ids.mergedInto}", "${ids.merged}"], title: "Labels")`);
  await mutate(sheaf, `mergeGroups(ids: ["${ids.keptByKey}", "${ids.splitOffByKey}"])`);
  const { keys } = await sheaf.group(ids.keptByKey, 'keys { nodes { id } }');
  await mutate(sheaf, `splitGroup(id: "${ids.keptByKey}", keys: ["${keys.nodes[1].id}"])`);
  await sendTo(sheaf, ERRORS.keptByField);
  await mutate(sheaf, `splitGroup(id: "${ids.keptByField}", field: "tags.region")`);
  await finished(sheaf, HISTORIES);
}

async function setStatuses(sheaf, ids) {
  const fixedIn = 'until: [{ type: "version_gt", field: "release", version: "2.0.0" }]';
  for (const name of Object.keys(ids)) {
    if (/Muted$|^mutedLumpColor/.test(name)) await mutate(sheaf, `muteGroup(id: "${ids[name]}")`);
    if (name.endsWith('Resolved')) await mutate(sheaf, `resolveGroup(id: "${ids[name]}")`);
  }
  await mutate(sheaf, `resolveGroup(id: "${ids.joinResolvedUntil}", ${fixedIn})`);
  await mutate(sheaf, `archiveGroup(id: "${ids.joinArchived}")`);
  await mutate(sheaf, `addNote(id: "${ids.lumpTheme}", note: "Only with an empty account")`);
}

/** Fills a project of its own. Gives each error with the group that it was last put in. */
export async function fillHistories(sheaf, webhookUrl) {
  const project = `project: "${HISTORIES}"`;
  await sheaf.createProject(HISTORIES);
  const pruned = await sendAll(sheaf, PRUNED);
  await mutate(sheaf, `setRetention(${project}, keepPerGroup: 2)`);
  await mutate(sheaf, `runRetention(${project})`);
  await finished(sheaf, HISTORIES);
  await mutate(sheaf, `setRetention(${project}, keepPerGroup: 0, keepDays: 0)`);

  await addRule(sheaf, 'TRACKJS_MESSAGE', 'Silo ${name} is empty');
  await addRule(sheaf, 'SENTRY_FINGERPRINT', 'logger:pager -> {{ default }} paging');
  await rearrange(sheaf, await sendAll(sheaf, ERRORS));
  const ids = { ...pruned, ...(await sendAll(sheaf, ERRORS)) };
  // The muted side of a join is the larger and the later one.
  for (const _ of [1, 2, 3])
    for (const name of ['joinMuted', 'bareMuted']) await sendTo(sheaf, ERRORS[name]);
  await setStatuses(sheaf, ids);

  const call = `createWebhook(${project}, input: { url: "${webhookUrl}", enabled: false })`;
  const { webhook } = await mutate(sheaf, call, 'webhook { id }');
  const errors = Object.entries({ ...PRUNED, ...ERRORS });
  return {
    webhookId: webhook.id,
    bugs: Object.fromEntries(errors.map(([name, error]) => [name, { error, groupId: ids[name] }])),
  };
}
