import { useState } from 'react';
import { graphql, request } from '../../api';
import { Field, toast } from '../../components';
import { currentGroups } from '../../triage/current-groups';
import { ActionDialog } from './action-dialog';
import type { Group } from './overview';

const LINK = graphql(`
  mutation LinkIssue($id: ID!, $url: String!) {
    linkIssue(id: $id, url: $url) {
      id
    }
  }
`);
const UNLINK = graphql(`
  mutation UnlinkIssue($id: ID!) {
    unlinkIssue(id: $id) {
      id
    }
  }
`);

/** Gives the link that the group had. */
async function replaceLink(id: string, url: string): Promise<string> {
  const [former] = await currentGroups([id]);
  await (url ? request(LINK, { id, url }) : request(UNLINK, { id }));
  return former?.issueUrl ?? '';
}

export function IssueDialog({
  group: { id, issueUrl },
  onClose,
}: {
  group: Group;
  onClose: () => void;
}) {
  const [url, setUrl] = useState(issueUrl ?? '');

  async function save(): Promise<void> {
    const former = await replaceLink(id, url);
    toast(url ? 'Linked the issue.' : 'Removed the link.', { undo: () => replaceLink(id, former) });
  }

  return (
    <ActionDialog title="Link an issue" verb="Save" action={save} onClose={onClose}>
      <Field label="Address of the issue" hint={issueUrl && 'Empty it to remove the link.'}>
        <input
          type="url"
          required={!issueUrl}
          placeholder="https://"
          value={url}
          onChange={({ target }) => setUrl(target.value)}
        />
      </Field>
    </ActionDialog>
  );
}
