import { useState } from 'react';
import { graphql, request } from '../../api';
import { FormDialog } from '../../components/form-dialog';
import type { RuleFormat } from '../../generated/graphql';
import { useSession } from '../../session/session';
import { FormatField } from './format-field';
import { FORMATS } from './formats';

const EXPORT = graphql(`
  query ExportRules($project: String!, $format: RuleFormat) {
    exportRules(project: $project, format: $format)
  }
`);

export function ExportDialog({ onClose }: { onClose: () => void }) {
  const project = useSession().project.slug;
  const [format, setFormat] = useState<RuleFormat>();

  async function download() {
    const { exportRules } = await request(EXPORT, { project, format });
    const link = document.createElement('a');
    link.href = `data:text/plain;charset=utf-8,${encodeURIComponent(exportRules)}`;
    link.download = `${project}-rules.${format ? FORMATS[format].extension : 'json'}`;
    link.click();
  }

  return (
    <FormDialog title="Export rules" submitLabel="Download" onSubmit={download} onClose={onClose}>
      <FormatField none="Sheaf's own, with all rules" value={format} onChange={setFormat} />
      <p className="muted">A file in another format holds only the rules that are written in it.</p>
    </FormDialog>
  );
}
