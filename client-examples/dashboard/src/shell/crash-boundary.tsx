import { Component, type ReactNode } from 'react';
import { ErrorState } from '../components';

/** Also catches a page whose script is gone because the server was upgraded, so it offers a reload. */
export class CrashBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override render() {
    const { error } = this.state;
    return error ? (
      <ErrorState error={error} onRetry={() => location.reload()} />
    ) : (
      this.props.children
    );
  }
}
