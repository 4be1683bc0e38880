// What the weaver is busy with, for a host that wants to show it.
import { channel } from "node:diagnostics_channel";

const activities = channel(Symbol("aspect-weaver activity"));

export function announce(activity: string): void {
  activities.publish(activity);
}

/** Returns the function that ends the subscription. */
export function onActivity(listener: (activity: string) => void): () => void {
  const receive = (activity: unknown): void => listener(String(activity));
  activities.subscribe(receive);
  return () => activities.unsubscribe(receive);
}
