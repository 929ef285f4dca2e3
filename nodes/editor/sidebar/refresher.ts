import { Task } from '../common/task';

/** In milliseconds. */
const PERIOD = 1000;

/** Asks again every second, but only while its view can be seen. */
export class Refresher<T> {
  readonly refresh: () => void;

  constructor(
    view: JQuery,
    load: (signal: AbortSignal) => Promise<T>,
    onResult: (result: T) => void,
    onFailure: (error: unknown) => void,
  ) {
    const task = new Task(view);
    this.refresh = () => task.run(load, onResult, onFailure);
    const timer = setInterval(() => {
      if (!task.isRunning && !document.hidden && view.is(':visible')) this.refresh();
    }, PERIOD);
    view.on('remove', () => clearInterval(timer));
  }
}
