import { useState } from 'react';
import { Button, Page } from '../../components';
import { RegroupButton } from '../../components/regroup-button';
import { RegroupProgress } from '../../components/regroup-progress';
import { useSession } from '../../session/session';
import { ExportDialog } from './export-dialog';
import { ImportDialog } from './import-dialog';
import { BLANK_RULE, RuleEditor, type Draft } from './rule-editor';
import { RuleList } from './rule-list';
import { RulesOffNotice } from './rules-off';
import { Suggestions } from './suggestions';
import { Templates } from './templates';
import './rules.css';

export default function RulesPage() {
  const { mayAdminister } = useSession().viewer;
  const [open, setOpen] = useState<Draft | 'import' | 'export'>();
  const close = () => setOpen(undefined);
  const actions = (
    <>
      <Button onClick={() => setOpen('export')}>Export</Button>
      {mayAdminister && (
        <>
          <Button onClick={() => setOpen('import')}>Import</Button>
          <RegroupButton />
          <Button variant="primary" onClick={() => setOpen(BLANK_RULE)}>
            New rule
          </Button>
        </>
      )}
    </>
  );
  return (
    <Page
      title="Rules"
      description="They are tried in order, and the first that chooses a group wins."
      actions={actions}
    >
      <RulesOffNotice />
      <RegroupProgress />
      <RuleList onEdit={setOpen} />
      <div className="rule-ideas">
        <Suggestions onChoose={setOpen} />
        {mayAdminister && <Templates onChoose={setOpen} />}
      </div>
      {open === 'import' && <ImportDialog onClose={close} />}
      {open === 'export' && <ExportDialog onClose={close} />}
      {typeof open === 'object' && <RuleEditor initial={open} onClose={close} />}
    </Page>
  );
}
