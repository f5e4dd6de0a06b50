import { Page } from '../../components';

export default function RulesPage() {
  return <Page title="Rules">{null}</Page>;
}
