import { button, element } from './controls';
import type { Dialog } from './dialog';
import { askOnClick } from './finder';

/** A "Read now" button and its answer, which goes once the dialog describes another reading. */
export function readNowButton<T>(dialog: Dialog, render: (answer: T) => JQuery[]) {
  const trigger = button('Read now', 'play').addClass('hw-read-now');
  const answer = element('div', 'hw-found');
  const settings = () => JSON.stringify({ ...dialog.raw(), interval: undefined });
  let askedWith: string | undefined;
  const ask = () => {
    askedWith = settings();
    return dialog.ask<T>(`${dialog.node.type}/read`);
  };
  dialog.changes.on(() => {
    if (askedWith !== undefined && askedWith !== settings()) answer.empty();
  });
  askOnClick(trigger, answer, ask, render);
  return { trigger, answer };
}
