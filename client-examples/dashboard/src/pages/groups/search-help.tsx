import { useState } from 'react';
import { Button, Dialog, Table } from '../../components';

const TERMS = [
  ['user.email:ann@example.com', 'A user. Also user.id: and user.username:'],
  ['id:0f3a9c1e…', 'An event id. Also trace: for a trace id'],
  ['transaction:"GET /cart"', 'A route or job. Also url:'],
  ['release:latest', 'A release, by name or the latest. Also environment: and app:'],
  ['level:fatal', 'A level. Also handled:no, browser.name: and os.name:'],
  ['timestamp:-24h', 'Errors of the last 24 hours. +7d is older than a week'],
  ['plan:gold', 'Any other name is a tag'],
  ['is:resolved', 'Groups of a status'],
  ['assigned:me', 'Your groups. Also an e-mail address, is:assigned and is:unassigned'],
  ['firstRelease:2.5.0', 'Groups that are new in a release. Also regressed_in_release:'],
];

export function SearchHelp() {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button variant="quiet" aria-label="What can I look for?" onClick={() => setOpen(true)}>
        ?
      </Button>
      {isOpen && (
        <Dialog title="Searching" onClose={() => setOpen(false)}>
          <p>
            Type words of a message, or paste an event id, a trace id, an e-mail or a route. One
            error must have all that you type. Put a value that has spaces in quotes.
          </p>
          <Table label="Terms" columns={['Term', 'Finds']}>
            {TERMS.map(([term, finds]) => (
              <tr key={term} className="search-term">
                <td>
                  <code>{term}</code>
                </td>
                <td>{finds}</td>
              </tr>
            ))}
          </Table>
        </Dialog>
      )}
    </>
  );
}
