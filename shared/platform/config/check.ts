import { Ajv } from 'ajv';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import type { Config } from './config.ts';
import { typeNames } from './config.ts';
import { ConfigError, parseConfig } from './parse.ts';
import { draftOf } from './schema-draft.ts';

const COMPILERS = { '7': Ajv, '2019-09': Ajv2019, '2020-12': Ajv2020 };

/**
 * The whole check, for synth and local start: the shape, and what a function's cold start need not repeat.
 * `addedDomains` are those of issuers that the caller adds afterwards.
 */
export function checkConfig(input: unknown, addedDomains: readonly string[] = []): Config {
  const config = parseConfig(input);
  const domains = [...config.issuers.map((issuer) => issuer.domain), ...addedDomains];
  const { superUsers, objectAdmins, accessList } = config;
  // An alias's old name may be of a domain that is gone.
  const named = {
    superUsers,
    objectAdmins,
    accessList,
    groupAliases: Object.values(config.groupAliases),
    readers: Object.keys(config.readers),
  };
  for (const [setting, groups] of Object.entries(named)) {
    const stray = groups.find((group) => !domains.some((domain) => group.startsWith(`${domain}:`)));
    if (stray !== undefined) {
      throw new ConfigError(`${setting}: "${stray}" is in no issuer's domain (${domains.join(', ')})`);
    }
  }
  const types = typeNames(config.types).map((type) => type.toLowerCase());
  const unknown = Object.values(config.readers)
    .flat()
    .find((type) => !/^x-./i.test(type) && !types.includes(type.toLowerCase()));
  if (unknown !== undefined) throw new ConfigError(`readers: "${unknown}" is not a type`);
  for (const [type, { schema }] of Object.entries(config.types)) {
    if (!schema) continue;
    try {
      new COMPILERS[draftOf(schema)]({ strict: false, validateFormats: false }).compile(schema);
    } catch (error) {
      throw new ConfigError(`types.${type}.schema: ${error instanceof Error ? error.message : error}`);
    }
  }
  return config;
}
