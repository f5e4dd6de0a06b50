// Reports a thrown error and lists the groups, with nothing but fetch.
// SHEAF_TOKEN=... node client-examples/report-and-query.mjs
const { SHEAF_URL = 'http://127.0.0.1:4000', SHEAF_TOKEN } = process.env;

async function graphql(query, variables) {
  const response = await fetch(`${SHEAF_URL}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', authorization: `Bearer ${SHEAF_TOKEN}` },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = await response.json();
  if (errors) throw new Error(`${errors[0].extensions.code}: ${errors[0].message}`);
  return data;
}

try {
  new URL('not a URL');
} catch (error) {
  await graphql(
    'mutation ($errors: [ErrorInput!]!) { reportErrors(project: "default", errors: $errors) { groupId } }',
    { errors: [{ type: error.name, message: error.message, stack: error.stack }] },
  );
}

const { groups } = await graphql(
  '{ groups(project: "default", sort: COUNT) { nodes { count title } } }',
);
for (const { count, title } of groups.nodes) console.log(count, JSON.stringify(title));
