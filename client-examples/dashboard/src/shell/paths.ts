export type Section = 'groups' | 'releases' | 'clusters' | 'rules' | 'plugins' | 'project';

type Params = Record<string, string>;

export function sectionPath(slug: string, section: Section): string {
  return `/projects/${encodeURIComponent(slug)}/${section}`;
}

export function listPath(slug: string, params: Params): string {
  return withParams(sectionPath(slug, 'groups'), params);
}

export function groupPath(slug: string, id: string, params: Params = {}): string {
  return withParams(`${sectionPath(slug, 'groups')}/${id}`, params);
}

export function withParams(path: string, params: Params): string {
  const query = new URLSearchParams(params).toString();
  return query ? `${path}?${query}` : path;
}
