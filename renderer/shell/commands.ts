import { useEffect, useEffectEvent } from 'react';
import type { MenuCommand } from '../../electron/bridge.ts';

/** With Ctrl, or ⌘. Browsers keep N and W for themselves, so Alt stands in there. */
const SHORTCUTS: Record<string, MenuCommand> = {
  'ctrl+o': 'open',
  'ctrl+i': 'import',
  'ctrl+shift+s': 'save-copy',
  'ctrl+z': 'undo',
  'ctrl+shift+z': 'redo',
  'ctrl+y': 'redo',
  'alt+n': 'new',
  'alt+w': 'close',
};

const isTyping = (): boolean =>
  document.activeElement?.matches('textarea, input:not([type=checkbox], [type=radio], [type=range])') ??
  false;
const isDialogOpen = (): boolean => document.querySelector('[role=dialog]') !== null;

function commandOf({ ctrlKey, metaKey, altKey, shiftKey, key }: KeyboardEvent): MenuCommand | undefined {
  const held = [(ctrlKey || metaKey) && 'ctrl', altKey && 'alt', shiftKey && 'shift'].filter(Boolean);
  return held.length > 0 ? SHORTCUTS[[...held, key.toLowerCase()].join('+')] : undefined;
}

/** Obeys commands from Electron's menu or, in a browser, from the keyboard. */
export function useCommands(handlers: Partial<Record<MenuCommand, () => void>>): void {
  const isForText = (command: MenuCommand): boolean =>
    (command === 'undo' || command === 'redo') && isTyping();
  const onMenu = useEffectEvent((command: MenuCommand) => {
    if (!isForText(command) && !isDialogOpen()) handlers[command]?.();
  });
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const command = commandOf(event);
    if (!command || !handlers[command] || isForText(command)) return;
    event.preventDefault();
    if (!isDialogOpen()) handlers[command]();
  });
  useEffect(() => {
    if (window.plumbline) return window.plumbline.onMenu(onMenu);
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
}

/** Electron's menu takes the keys of undo and redo, so it has to pass them on to a field. */
export function undoTyping(command: MenuCommand): void {
  if ((command === 'undo' || command === 'redo') && isTyping()) document.execCommand(command);
}
