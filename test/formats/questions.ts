import { TEAM_QUESTIONS } from './team.js';

const FRAMES = 'frames { function file line column package trust source { line } }';

const OF_GROUPS = [
  `title culprit count userCount level firstSeen lastSeen apps releases environments
   status statusChangedAt statusChangedBy statusNote invariants reopenCount lastReopenedAt
   splitBy mergedGroups { groupId title count } predecessor { id } successor { id }`,
  `users { userId count } facets { name count values { value count } } missingArtifacts { file names }
   activity(first: 20) { nodes { kind actor reason note createdAt } }`,
  `keys(first: 5) { nodes { id hash title count firstSeen lastSeen
     explanation { plugin version parts match { plugin score key { id } } } } }`,
  `occurrences(first: 10) { totalCount nodes { id senderId timestamp receivedAt level type message
     stack app release environment userId logger transaction url groupedUrl captures fingerprint
     tags metadata breadcrumbs { category level message data } adjustments { field reason } } }`,
  `latestOccurrence { ${FRAMES} causes { type message ${FRAMES} } }`,
];

function ofProject(slug, period) {
  const project = `project: "${slug}"`;
  return [
    `{ project(slug: "${slug}") { id name dsn createdAt userCount maxGroupSize separateEnvironments
      retention { keepDays keepPerGroup keepDumpDays keepUploadDays keepFeedDays }
      rateLimit { errorsPerMinute burst } dropped(${period}) { hour reason count rule { id } }
      frequency(${period}) { start count } } }`,
    ...OF_GROUPS.map(
      (fields) => `{ groups(${project}, first: 25, sort: FIRST_SEEN) { nodes { id ${fields} } } }`,
    ),
    `{ groups(${project}, sort: COUNT, filter: { tags: [{ name: "region", value: "us" }] }) { nodes { id } }
       byText: groups(${project}, filter: { text: "ошибка" }) { nodes { id } } }`,
    `{ rules(${project}) { id position name format source note enabled drop hitCount lastHitAt }
       jobs(${project}) { id kind state done total finishedAt }
       shadows(${project}) { id settings createdAt }
       webhooks(${project}) { id url enabled deliveries { event state attempts body } } }`,
    `{ artifacts(${project}) { nodes { id kind sha256 size names { name path } } }
       dumps(${project}) { nodes { id state files { name size } occurrence { id } } } }`,
  ];
}

/** Asks a filled server about all that it stores. No question depends on when it is asked. */
export async function answersOf(sheaf) {
  const [since, until] = [-30, 1].map((hours) => new Date(Date.now() + hours * 3_600_000).toJSON());
  const { embedding } = await sheaf.query('{ embedding(project: "default") { isOn } }');
  const questions = [
    '{ tokens { id name role createdAt revokedAt project { slug } } }',
    ...['default', 'shop'].flatMap((slug) =>
      ofProject(slug, `since: "${since}", until: "${until}"`),
    ),
    ...TEAM_QUESTIONS,
    ...(embedding.isOn
      ? ['{ searchGroups(project: "default", text: "disk is full", first: 1) { group { id } } }']
      : []),
  ];
  const answers = [];
  for (const question of questions)
    answers.push({ question: question.replace(/\s+/g, ' '), answer: await sheaf.query(question) });
  return answers;
}
