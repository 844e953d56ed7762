import {
  CONNECT_RECIPES,
  CONNECT_SNIPPETS,
  type ConnectRecipe,
  type ConnectValues,
} from "@logtiller/shared/connect-snippets";
import { useQuery } from "@tanstack/react-query";
import { api } from "../../api/client.ts";
import { useUrlState } from "../../lib/url-state.ts";
import { CodeBlock } from "../../ui/code.tsx";
import { Tab, TabList, TabPanel, Tabs } from "../../ui/tabs.tsx";
import { Segmented } from "../../ui/toggles.tsx";

const inLanguage = (wanted: string): readonly ConnectRecipe[] =>
  CONNECT_SNIPPETS.filter(({ language }) => language === wanted);

const PLATFORMS = [
  { value: "node", label: "Node.js", recipes: CONNECT_RECIPES },
  { value: "code", label: "Node.js, in code", recipes: inLanguage("javascript") },
  { value: "dotnet", label: ".NET", recipes: inLanguage("csharp") },
] as const;

/** The lines to paste, for the kind of application that the URL names. */
export function Recipes({ values }: { values: ConnectValues }) {
  const [params, update] = useUrlState();
  const packages = useQuery({
    queryKey: ["agent-packages"],
    queryFn: ({ signal }) => api("GET /agent-packages", { signal }),
  });
  const isChosen = ({ id }: ConnectRecipe) => id === params.get("library");
  const { value: platform, recipes } = PLATFORMS.find((each) => each.recipes.some(isChosen)) ?? PLATFORMS[0];
  return (
    <>
      <Segmented
        label="Platform"
        className="self-start"
        value={platform}
        options={PLATFORMS}
        onChange={(chosen) =>
          update({ library: PLATFORMS.find(({ value }) => value === chosen)?.recipes[0]?.id ?? null })
        }
      />
      <Tabs value={(recipes.find(isChosen) ?? recipes[0])?.id} onValueChange={(library) => update({ library })}>
        <TabList aria-label="Kind of application">
          {recipes.map(({ id, title }) => (
            <Tab key={id} value={id}>
              {title}
            </Tab>
          ))}
        </TabList>
        {recipes.map(({ id, note, install, code, run }) => (
          <TabPanel key={id} value={id} className="space-y-2 pt-3">
            {note && <p className="text-muted">{note}</p>}
            {!(platform === "dotnet" && packages.isPending) && (
              <CodeBlock label="the install command" text={install({ ...values, ...packages.data })} />
            )}
            {code && <CodeBlock label="the code" text={code(values)} />}
            {run && <CodeBlock label="the start command" text={run(values)} />}
          </TabPanel>
        ))}
      </Tabs>
    </>
  );
}
