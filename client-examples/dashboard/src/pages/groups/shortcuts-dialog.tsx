import { Dialog, Table } from '../../components';
import { useSession } from '../../session/session';

const READING = [
  ['j', 'Next group'],
  ['k', 'Previous group'],
  ['Enter', 'Open the group'],
  ['n', 'Show new groups'],
  ['/', 'Search'],
];
const TRIAGE = [
  ['x', 'Select'],
  ['Esc', 'Select none'],
  ['r', 'Resolve'],
  ['m', 'Mute'],
  ['o', 'Reopen'],
  ['g', 'Merge the selected groups'],
  ['z', 'Undo'],
];

export function ShortcutsDialog({ onClose }: { onClose: () => void }) {
  const { mayTriage, person } = useSession().viewer;
  const shortcuts = mayTriage
    ? [...READING, ...(person ? [['t', 'Take']] : []), ...TRIAGE]
    : READING;
  return (
    <Dialog title="Shortcuts" onClose={onClose}>
      <Table label="Keys" columns={['Key', 'Action']}>
        {shortcuts.map(([key, action]) => (
          <tr key={key}>
            <td>
              <kbd>{key}</kbd>
            </td>
            <td>{action}</td>
          </tr>
        ))}
      </Table>
    </Dialog>
  );
}
