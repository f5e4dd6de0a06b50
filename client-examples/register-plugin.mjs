// Registers a grouping plugin, reports three errors, and shows what it made of them.
// SHEAF_TOKEN=... node client-examples/register-plugin.mjs
const { SHEAF_URL = 'http://127.0.0.1:4000', SHEAF_TOKEN } = process.env;

const source = `export default {
  name: 'by-tenant',
  version: 1,
  key({ tags: { tenant } }) {
    return tenant ? { parts: [tenant], title: 'Errors of ' + tenant } : null;
  },
};`;

const errors = [
  { message: 'The cart is empty', tags: { tenant: 'acme' } },
  { message: 'The card was declined', tags: { tenant: 'acme' } },
  { message: 'The cart is empty' },
];

// Mutations run in the order in which they are written.
const query = `mutation ($source: String!, $errors: [ErrorInput!]!) {
  registerPlugin(project: "default", source: $source) {
    name version trial { triedCount failureCount firstFailure }
  }
  reportErrors(project: "default", errors: $errors) { groupId }
}`;

const response = await fetch(`${SHEAF_URL}/graphql`, {
  method: 'POST',
  body: JSON.stringify({ query, variables: { source, errors } }),
  headers: { authorization: `Bearer ${SHEAF_TOKEN}`, 'content-type': 'application/json' },
});
const answer = await response.json();
// Where the source is at fault, the message and extensions have the line and column.
if (answer.errors) throw new Error(answer.errors[0].message);

const { registerPlugin, reportErrors } = answer.data;
console.log(`Registered ${registerPlugin.name}, version ${registerPlugin.version}`);
const { triedCount, failureCount, firstFailure } = registerPlugin.trial;
if (failureCount > 0)
  console.warn(`It failed on ${failureCount} of ${triedCount} recent errors: ${firstFailure}`);
for (const [index, { groupId }] of reportErrors.entries())
  console.log(`${groupId} ${errors[index].message}`);
