export type Section = 'groups' | 'clusters' | 'rules' | 'plugins' | 'project';

export function sectionPath(slug: string, section: Section): string {
  return `/projects/${encodeURIComponent(slug)}/${section}`;
}

export function groupPath(slug: string, id: string): string {
  return `${sectionPath(slug, 'groups')}/${id}`;
}
