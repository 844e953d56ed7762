import type { User } from "@logtiller/shared/api/users";
import { useQuery } from "@tanstack/react-query";
import { Ban, CircleCheck, Ellipsis, KeyRound, Plus, Shield, Trash2, Users } from "lucide-react";
import { useState } from "react";
import { Badge } from "../../../ui/badge.tsx";
import { Button } from "../../../ui/button.tsx";
import { Loaded } from "../../../ui/loaded.tsx";
import { Menu, MenuItem, MenuLabel, MenuSeparator } from "../../../ui/menu.tsx";
import { EmptyState } from "../../../ui/states.tsx";
import { Table } from "../../../ui/table.tsx";
import { Ago } from "../../../ui/time.tsx";
import { useUser } from "../../session/session.ts";
import { GrantList } from "../grants.tsx";
import { OwnPasswordDialog } from "../own-password-dialog.tsx";
import { usersQuery } from "../queries.ts";
import { SectionBar } from "../settings-page.tsx";
import { DeleteUserDialog, DisableDialog, NewUserDialog, ResetPasswordDialog, RolesDialog } from "./user-dialogs.tsx";

const DIALOGS = {
  roles: RolesDialog,
  password: ResetPasswordDialog,
  ownPassword: OwnPasswordDialog,
  disable: DisableDialog,
  delete: DeleteUserDialog,
};

export function UsersView() {
  const [adding, setAdding] = useState(false);
  const add = (
    <Button variant="primary" onClick={() => setAdding(true)}>
      <Plus /> Add user
    </Button>
  );
  return (
    <>
      <SectionBar action={add}>Who can sign in, and what they may do where.</SectionBar>
      <Loaded query={useQuery(usersQuery)} what="the users">
        {(users) =>
          users.length === 0 ? (
            <EmptyState icon={Users} title="No users for you to manage">
              You manage a user when you are an admin wherever they have a role.
            </EmptyState>
          ) : (
            <Table label="Users" columns={["User", "Roles", "Last sign-in", "_Actions"]} className="flex-1" stacked>
              {users.map((user) => (
                <UserRow key={user.id} user={user} />
              ))}
            </Table>
          )
        }
      </Loaded>
      {adding && <NewUserDialog onClose={() => setAdding(false)} />}
    </>
  );
}

function UserRow({ user }: { user: User }) {
  const isSelf = useUser().id === user.id;
  // With the user as they were on opening, so that a change by another admin cannot flip what the dialog does.
  const [opened, setOpened] = useState<{ kind: keyof typeof DIALOGS; user: User }>();
  const open = (kind: keyof typeof DIALOGS) => () => setOpened({ kind, user });
  const Dialog = opened && DIALOGS[opened.kind];
  const trigger = (
    <Button variant="ghost" size="icon-sm" aria-label={`Manage ${user.name}`}>
      <Ellipsis />
    </Button>
  );
  return (
    <tr className="hover:bg-sunken">
      <td className="min-w-0 max-md:flex-1 md:w-1/3">
        <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <span className="wrap-anywhere font-medium">{user.name}</span>
          {isSelf && <Badge tone="accent">You</Badge>}
          {user.singleSignOn && <Badge>Single sign-on</Badge>}
          {user.disabled && <Badge tone="danger">Disabled</Badge>}
        </div>
      </td>
      <td className="max-md:order-1 max-md:w-full">
        <GrantList grants={user.grants} />
      </td>
      <td className="w-px whitespace-nowrap text-muted max-md:w-auto">
        {user.lastSignInAt ? <Ago time={user.lastSignInAt} /> : "Never signed in"}
      </td>
      <td className="md:w-px md:py-1.5!">
        <Menu trigger={trigger}>
          {user.singleSignOn ? (
            <MenuLabel>Their roles follow their groups</MenuLabel>
          ) : (
            <>
              <MenuItem onSelect={open("roles")}>
                <Shield /> Change roles
              </MenuItem>
              <MenuItem onSelect={open(isSelf ? "ownPassword" : "password")}>
                <KeyRound /> {isSelf ? "Change password" : "Reset password"}
              </MenuItem>
            </>
          )}
          <MenuSeparator />
          <MenuItem onSelect={open("disable")}>
            {user.disabled ? <CircleCheck /> : <Ban />} {user.disabled ? "Enable" : "Disable"}
          </MenuItem>
          <MenuItem onSelect={open("delete")}>
            <Trash2 /> Delete
          </MenuItem>
        </Menu>
        {Dialog && <Dialog user={opened.user} onClose={() => setOpened(undefined)} />}
      </td>
    </tr>
  );
}
