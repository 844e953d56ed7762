import { ArrowDown, ArrowUp, Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button, IconButton } from "../../../ui/button.tsx";

interface ListEditorProps<Item> {
  /** What one item is called. */
  noun: string;
  items: readonly Item[];
  onChange(items: Item[]): void;
  blank: Item;
  children(item: Item, replace: (item: Item) => void): ReactNode;
}

/** Items whose order matters. */
export function ListEditor<Item>({ noun, items, onChange, blank, children }: ListEditorProps<Item>) {
  const move = (from: number, to: number) => onChange(items.toSpliced(from, 1).toSpliced(to, 0, items[from] as Item));
  return (
    <div className="flex flex-col items-start gap-2">
      {items.map((item, index) => (
        <fieldset
          key={index}
          aria-label={`${noun} ${index + 1}`}
          className="flex w-full min-w-0 gap-2 rounded-md border bg-sunken p-2.5"
        >
          <div className="min-w-0 flex-1">{children(item, (replaced) => onChange(items.with(index, replaced)))}</div>
          <div className="flex flex-col">
            <IconButton size="icon-sm" label="Remove" onClick={() => onChange(items.toSpliced(index, 1))}>
              <X />
            </IconButton>
            {index > 0 && (
              <IconButton size="icon-sm" label="Move up" onClick={() => move(index, index - 1)}>
                <ArrowUp />
              </IconButton>
            )}
            {index < items.length - 1 && (
              <IconButton size="icon-sm" label="Move down" onClick={() => move(index, index + 1)}>
                <ArrowDown />
              </IconButton>
            )}
          </div>
        </fieldset>
      ))}
      <Button size="sm" onClick={() => onChange([...items, blank])}>
        <Plus /> Add {noun.toLowerCase()}
      </Button>
    </div>
  );
}
