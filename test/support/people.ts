import { freePort } from './postgresql-cluster.js';

export const USER_HEADER = 'x-forwarded-email';

/** Options for a server that believes the header of a proxy on this machine. That is the quickest way to be a person. */
export async function trustingProxy() {
  const port = await freePort();
  const publicUrl = `http://127.0.0.1:${port}`;
  return { port, publicUrl, proxyUserHeader: USER_HEADER, trustedProxies: ['127.0.0.1'] };
}

/** A null `project` is all of them. Gives the person's id. */
export async function setRole(sheaf, login, role, project = sheaf.slug) {
  const text = `mutation ($login: String!, $role: Role, $project: String) {
    setRole(login: $login, role: $role, project: $project) { id } }`;
  return (await sheaf.query(text, { login, role, project })).setRole.id;
}

/** On a server that is `trustingProxy`: a client of someone with a role in this client's project. */
export async function asPerson(sheaf, login, role = 'WRITE') {
  const personId = await setRole(sheaf, login, role);
  return { ...sheaf.withHeaders({ [USER_HEADER]: login }), personId };
}
