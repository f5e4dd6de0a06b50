import { useState } from 'react';
import { graphql, useMutation, useQuery } from '../../api';
import { Button, Card, EmptyState, Loaded } from '../../components';
import { ItemList } from '../../components/item-list';
import { MoveButtons } from '../../components/move-buttons';
import { counted } from '../../format/count';
import { useSession } from '../../session/session';
import type { Draft } from './rule-editor';
import { RuleItem } from './rule-item';

const PAGE_SIZE = 100;

export const RULES = graphql(`
  query SavedRules($project: String!) {
    rules(project: $project) {
      id
      name
      format
      source
      note
      enabled
      drop
      problem
      hitCount
      lastHitAt
      author
      group {
        id
        title
      }
    }
  }
`);
const REORDER = graphql(`
  mutation ReorderRules($project: String!, $ids: [ID!]!) {
    reorderRules(project: $project, ids: $ids) {
      updatedCount
    }
  }
`);

export function RuleList({ onEdit }: { onEdit: (draft: Draft) => void }) {
  const project = useSession().project.slug;
  const query = useQuery(RULES, { project });
  const reorder = useMutation(REORDER);
  const [shown, setShown] = useState(PAGE_SIZE);
  const order = query.data?.rules.map(({ id }) => id) ?? [];
  return (
    <Card title="Saved rules">
      <Loaded query={query}>
        {({ rules }) =>
          rules.length === 0 ? (
            <EmptyState title="No rules yet">
              Errors are grouped automatically. A rule is for where you know better.
            </EmptyState>
          ) : (
            <ItemList label="Rules in order">
              {rules.slice(0, shown).map((rule, index) => (
                <RuleItem
                  key={rule.id}
                  rule={rule}
                  onEdit={() => onEdit(rule)}
                  moveButtons={
                    <MoveButtons
                      name={rule.name}
                      order={order}
                      index={index}
                      busy={reorder.isPending || query.isFetching}
                      onReorder={(ids) => reorder.mutate({ project, ids: ids.slice(0, index + 2) })}
                    />
                  }
                />
              ))}
            </ItemList>
          )
        }
      </Loaded>
      {order.length > shown && (
        <Button onClick={() => setShown(order.length)}>
          Show {counted(order.length - shown, 'more rule')}
        </Button>
      )}
    </Card>
  );
}
