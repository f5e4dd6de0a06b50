import { useState } from 'react';
import { Button, Dialog, Field, Table } from '../components';
import { counted, formatCount } from '../format/count';
import { labelOf } from '../format/words';
import type { GroupStatus } from '../generated/graphql';
import { token } from '../session/token';
import { createStore, useStore } from '../store';
import { StatusBadge } from './badges';
import type { CurrentGroup } from './current-groups';

interface Question {
  groups: CurrentGroup[];
  answer: (status?: GroupStatus) => void;
}

const question = createStore<Question | undefined>(undefined);

token.subscribe(() => question.get()?.answer());

/** Asks which status the merged group is to have. It gives none if the person cancels. */
export function askForStatus(groups: CurrentGroup[]): Promise<GroupStatus | undefined> {
  question.get()?.answer();
  return new Promise((resolve) => {
    function answer(status?: GroupStatus): void {
      question.set(undefined);
      resolve(status);
    }
    question.set({ groups, answer });
  });
}

/** The group that the others are merged into, since it keeps its status and conditions. */
export function leaderFor(status: GroupStatus, groups: CurrentGroup[]): CurrentGroup | undefined {
  return groups.find((group) => group.status === status) ?? groups[0];
}

export function MergeQuestion() {
  const asked = useStore(question);
  return asked && <StatusDialog {...asked} />;
}

function StatusDialog({ groups, answer }: Question) {
  const [status, setStatus] = useState<GroupStatus>('OPEN');
  const choices = [...new Set<GroupStatus>(['OPEN', ...groups.map((group) => group.status)])];
  const hidesOpen = status !== 'OPEN' && groups.some((group) => group.status === 'OPEN');
  const title = `It is titled “${leaderFor(status, groups)?.title}”.`;
  return (
    <Dialog title={`Merge ${counted(groups.length, 'group')}`} onClose={() => answer()}>
      <form
        className="stack merge-question"
        onSubmit={(event) => {
          event.preventDefault();
          answer(status);
        }}
      >
        <p>Their statuses differ, and the merged group can have only one.</p>
        <Table label="Groups to merge" columns={['Group', 'Status', 'Errors']}>
          {groups.map((group) => (
            <tr key={group.id}>
              <td>{group.title}</td>
              <td>
                <StatusBadge status={group.status} />
              </td>
              <td>{formatCount(group.count)}</td>
            </tr>
          ))}
        </Table>
        <Field
          label="Status of the merged group"
          hint={hidesOpen ? `An open bug leaves the Open list. ${title}` : title}
        >
          <select
            value={status}
            onChange={({ target }) => setStatus(choices[target.selectedIndex] ?? 'OPEN')}
          >
            {choices.map((choice) => (
              <option key={choice} value={choice}>
                {labelOf(choice)}
              </option>
            ))}
          </select>
        </Field>
        <div className="row end">
          <Button onClick={() => answer()}>Cancel</Button>
          <Button type="submit" variant="primary">
            Merge
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
