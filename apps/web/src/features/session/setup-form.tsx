import { useLocation, useNavigate } from "react-router";
import { Field, Input } from "../../ui/input.tsx";
import { NewPasswordField } from "../../ui/new-password-field.tsx";
import { CredentialsCard } from "./credentials-card.tsx";

/** The secret comes in the link's hash, which no proxy or access log sees. */
export function SetupForm() {
  const secret = new URLSearchParams(useLocation().hash.slice(1)).get("secret");
  const navigate = useNavigate();
  return (
    <CredentialsCard
      title="Welcome to Logtiller"
      description="Create the first admin. You can add others later."
      endpoint="POST /setup"
      submitLabel="Create admin"
      onSignedIn={() => navigate("/", { replace: true })}
    >
      {secret ? (
        <input type="hidden" name="secret" value={secret} />
      ) : (
        <Field label="Set-up secret" hint="Open the link that the server printed, or paste what follows secret= in it.">
          <Input name="secret" required />
        </Field>
      )}
      <Field label="Username">
        <Input name="username" autoComplete="username" autoCapitalize="off" required autoFocus={Boolean(secret)} />
      </Field>
      <NewPasswordField label="Password" />
    </CredentialsCard>
  );
}
