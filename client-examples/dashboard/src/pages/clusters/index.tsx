import { Page } from '../../components';

export default function ClustersPage() {
  return <Page title="Clusters">{null}</Page>;
}
