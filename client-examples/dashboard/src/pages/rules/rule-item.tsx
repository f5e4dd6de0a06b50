import { useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { graphql, request, useMutation } from '../../api';
import { Badge, Button, Time } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Item } from '../../components/item-list';
import { RegroupToo } from '../../components/regroup-too';
import { counted } from '../../format/count';
import type { SavedRulesQuery } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { groupPath } from '../../shell/paths';
import { FORMATS } from './formats';
import { UPDATE_RULE } from './rule-editor';

const DELETE = graphql(`
  mutation DeleteRule($id: ID!, $regroup: Boolean) {
    deleteRule(id: $id, regroup: $regroup) {
      deletedCount
    }
  }
`);

interface Props {
  rule: SavedRulesQuery['rules'][number];
  moveButtons: ReactNode;
  onEdit: () => void;
}

export function RuleItem(props: Props) {
  const { project, viewer } = useSession();
  const { rule } = props;
  const badges = (
    <>
      <Badge>{FORMATS[rule.format].label}</Badge>
      {rule.drop && <Badge tone="danger">Drops</Badge>}
      {!rule.enabled && <Badge tone="warning">Disabled</Badge>}
    </>
  );
  return (
    <Item name={rule.name} badges={badges} actions={viewer.mayAdminister && <Actions {...props} />}>
      {rule.source !== rule.name && <code>{rule.source}</code>}
      {rule.problem && <p className="problem">It is skipped: {rule.problem}</p>}
      {rule.group && (
        <p>
          Sends to <Link href={groupPath(project.slug, rule.group.id)}>{rule.group.title}</Link>
        </p>
      )}
      {rule.note && <p className="muted">{rule.note}</p>}
      <p className="muted small">
        {rule.lastHitAt ? (
          <>
            {counted(rule.hitCount, 'hit')}, last <Time value={rule.lastHitAt} />
          </>
        ) : (
          'No hits yet'
        )}{' '}
        · by {rule.author}
      </p>
    </Item>
  );
}

function Actions({ rule: { id, name, enabled }, moveButtons, onEdit }: Props) {
  const update = useMutation(UPDATE_RULE);
  const [regroup, setRegroup] = useState(false);
  const verb = enabled ? 'Disable' : 'Enable';
  return (
    <>
      <Button aria-label={`Edit ${name}`} onClick={onEdit}>
        Edit
      </Button>
      <Button
        variant="quiet"
        aria-label={`${verb} ${name}`}
        busy={update.isPending}
        onClick={() => update.mutate({ id, input: { enabled: !enabled } })}
      >
        {verb}
      </Button>
      <ConfirmButton
        label="Delete"
        subject={name}
        onConfirm={() => request(DELETE, { id, regroup })}
      >
        <p>The groups that it made stay until a regrouping.</p>
        <RegroupToo checked={regroup} onChange={setRegroup} />
      </ConfirmButton>
      {moveButtons}
    </>
  );
}
