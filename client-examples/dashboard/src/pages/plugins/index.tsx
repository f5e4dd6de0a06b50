import { Page } from '../../components';

export default function PluginsPage() {
  return <Page title="Plugins">{null}</Page>;
}
