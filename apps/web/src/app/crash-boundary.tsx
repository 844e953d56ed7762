import { Component, type ReactNode } from "react";
import { ErrorState } from "../ui/states.tsx";

/** Keeps a fault in one page from blanking the console. Moving to another `place` tries again. */
export class CrashBoundary extends Component<{ place: string; children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override componentDidUpdate({ place }: { place: string }) {
    if (this.state.error && place !== this.props.place) this.setState({ error: undefined });
  }

  override render() {
    const { error } = this.state;
    if (!error) return this.props.children;
    return <ErrorState title="This page could not be drawn" error={error} onRetry={() => location.reload()} />;
  }
}
