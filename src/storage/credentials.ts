import { messageOf, ZarriumError } from "../errors.ts";

export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
  expiration?: Date;
}

const RENEW_BEFORE_MS = 5 * 60_000;

/** Gives the service's credentials, or none if the user has none. They are looked up once, and renewed. */
export function credentialSource(
  service: "aws" | "google",
  mayAskInstance: boolean,
): () => Promise<Credentials | undefined> {
  const find = service === "aws" ? () => findAwsCredentials(mayAskInstance) : findGoogleCredentials;
  let latest: Promise<Credentials | undefined> | undefined;
  return async () => {
    latest ??= find();
    const asked = latest;
    const expiration = (await asked)?.expiration;
    if (expiration && expiration.getTime() - Date.now() < RENEW_BEFORE_MS && asked === latest)
      latest = find();
    return latest;
  };
}

async function findGoogleCredentials(): Promise<Credentials | undefined> {
  const { GS_ACCESS_KEY_ID: accessKeyId, GS_SECRET_ACCESS_KEY: secretAccessKey } = process.env;
  return accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey } : undefined;
}

async function findAwsCredentials(mayAskInstance: boolean): Promise<Credentials | undefined> {
  const { AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, AWS_PROFILE } = process.env;
  try {
    if (AWS_ACCESS_KEY_ID && AWS_SECRET_ACCESS_KEY) {
      return await (await import("@aws-sdk/credential-provider-env")).fromEnv()();
    }
    // Only the library's whole chain ends in a request to the metadata service.
    if (mayAskInstance) return await (await import("@aws-sdk/credential-provider-node")).defaultProvider()();
    return await (await import("@aws-sdk/credential-provider-ini")).fromIni()();
  } catch (error) {
    if (!AWS_PROFILE && !mayAskInstance) return undefined;
    const source = AWS_PROFILE ? `the profile "${AWS_PROFILE}"` : "this machine";
    throw new ZarriumError(`Cannot get AWS credentials from ${source}: ${messageOf(error)}`, {
      hint: "Check them with `aws sts get-caller-identity`.",
      cause: error,
    });
  }
}
