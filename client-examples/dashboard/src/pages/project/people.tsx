import { useState } from 'react';
import { graphql, POLL_MS, request, useQuery } from '../../api';
import { Badge, Button, Card, Loaded, Time } from '../../components';
import { ConfirmButton } from '../../components/confirm-button';
import { Item, ItemList } from '../../components/item-list';
import { labelOf } from '../../format/words';
import type { ProjectPeopleQuery } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { RoleDialog, SET_ROLE, type RoleDraft } from './role-dialog';

const PEOPLE = graphql(`
  query ProjectPeople($project: String!) {
    people(project: $project) {
      id
      name
      login
      lastSignInAt
      roles {
        role
        isClaimed
        project {
          slug
        }
      }
    }
  }
`);
const END_SESSIONS = graphql(`
  mutation EndSessions($id: ID!) {
    endSessions(person: $id)
  }
`);
const REMOVE = graphql(`
  mutation RemovePerson($id: ID!) {
    removePerson(id: $id)
  }
`);

export function People() {
  const project = useSession().project.slug;
  const [draft, setDraft] = useState<RoleDraft>();
  const add = () => setDraft({ login: '', role: 'WRITE', coversAll: false });
  return (
    <Card title="People" actions={<Button onClick={add}>Add a person</Button>}>
      <Loaded query={useQuery(PEOPLE, { project }, { refetchInterval: POLL_MS })}>
        {({ people }) =>
          people.length === 0 ? (
            <p className="muted">
              Nobody has a role here. A person with one can be given groups, and can sign in if the
              server has a provider or a proxy for that.
            </p>
          ) : (
            <ItemList label="People with a role">
              {people.map((person) => (
                <PersonItem key={person.id} person={person} onEdit={setDraft} />
              ))}
            </ItemList>
          )
        }
      </Loaded>
      {draft && <RoleDialog draft={draft} onClose={() => setDraft(undefined)} />}
    </Card>
  );
}

interface ItemProps {
  person: ProjectPeopleQuery['people'][number];
  onEdit: (draft: RoleDraft) => void;
}

function PersonItem({ person: { id, name, login, lastSignInAt, roles }, onEdit }: ItemProps) {
  const { project, administersAll } = useSession();
  const here = roles.filter((one) => !one.project || one.project.slug === project.slug);
  const changeable = here.filter((one) => !one.isClaimed && (one.project ?? administersAll));
  // The role in this project goes first, as the narrower.
  const given = changeable.find((one) => one.project) ?? changeable[0];
  const coversAll = !!given && !given.project;
  return (
    <Item
      name={name}
      badges={here.map(({ role, isClaimed, project: scope }, at) => (
        <Badge key={at} tone="accent">
          {labelOf(role)}
          {!scope && ' in all projects'}
          {isClaimed && ', by a group'}
        </Badge>
      ))}
      actions={
        <>
          <Button
            variant="quiet"
            aria-label={`Change role of ${name}`}
            onClick={() =>
              onEdit({ login, role: given?.role ?? 'WRITE', coversAll, isGiven: !!given })
            }
          >
            Change role
          </Button>
          {given && (
            <ConfirmButton
              label="Take role"
              subject={`from ${name}`}
              onConfirm={() =>
                request(SET_ROLE, { login, project: coversAll ? null : project.slug })
              }
            >
              <p>
                They lose it in {coversAll ? 'all projects' : project.name} at once. Any other role
                stays.
              </p>
            </ConfirmButton>
          )}
          {administersAll && lastSignInAt && (
            <ConfirmButton
              label="End sessions"
              subject={`of ${name}`}
              onConfirm={() => request(END_SESSIONS, { id })}
            >
              <p>
                Each of their browsers is signed out. They can sign in again while they have a role.
              </p>
            </ConfirmButton>
          )}
          {administersAll && (
            <ConfirmButton label="Remove" subject={name} onConfirm={() => request(REMOVE, { id })}>
              <p>
                They lose their roles, sessions and groups in all projects. If a group at the
                provider gives them a role, they can sign in again.
              </p>
            </ConfirmButton>
          )}
        </>
      }
    >
      <p className="muted small">
        {login !== name && `${login} · `}
        {lastSignInAt ? (
          <>
            signed in <Time value={lastSignInAt} />
          </>
        ) : (
          'has not signed in'
        )}
      </p>
    </Item>
  );
}
