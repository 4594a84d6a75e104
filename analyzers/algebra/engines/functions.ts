/** The built-in functions of MySQL, MariaDB and SQLite: their kind, result and what they depend on. */
import type { Routine } from '../../catalog/model.js';
import type { Engine } from '../../support/source.js';
import type { Dependence } from '../model.js';

export interface Builtin {
  kind: Routine['kind'];
  /** A type's name, or a rule: `string`, `first`, `common`, `rounded`, `sum` or `average`. */
  result: string;
  strict: boolean;
  dependence: Dependence;
  settings: string[];
}

/** A line is `RESULT TRAITS: NAMES`. A trait is a kind, a dependence, `strict`, or @ and a setting. */
const WINDOWS = `
  int8 window: row_number rank dense_rank ntile
  float8 window: percent_rank cume_dist
  first window: first_value last_value nth_value
  common window: lag lead
  int8 aggregate: count
  first aggregate: min max
  sum aggregate: sum
  average aggregate: avg`;

const MYSQL = `${WINDOWS}
  float8 aggregate: std stddev stddev_pop stddev_samp variance var_pop var_samp
  unsigned aggregate: bit_and bit_or bit_xor
  string aggregate @group_concat_max_len: group_concat
  any aggregate @group_concat_max_len: json_arrayagg json_objectagg
  float8 window: median
  first: any_value
  string strict: concat lower lcase upper ucase ltrim rtrim trim left right substring substr mid substring_index
  string strict: reverse repeat lpad rpad insert regexp_replace regexp_substr
  string: replace concat_ws elt make_set export_set quote soundex
  text strict: md5 sha sha1 hex oct bin conv space to_base64 inet_ntoa inet6_ntoa time_format bin_to_uuid
  text: format sha2
  text @lc_time_names: date_format dayname monthname
  bytea: unhex from_base64 char inet6_aton uuid_to_bin compress uncompress
  int8 strict: length char_length character_length octet_length bit_length ascii ord instr locate strcmp
  int8 strict: find_in_set crc32 sign bit_count inet_aton regexp_instr regexp_like
  int8 strict: year quarter month day dayofmonth dayofweek dayofyear weekday weekofyear hour minute
  int8 strict: second microsecond datediff to_days to_seconds period_add period_diff
  int8 @default_week_format: week
  int8: yearweek field interval is_ipv4 is_ipv6 json_valid json_length json_depth json_contains json_contains_path json_overlaps
  rounded strict: abs ceil ceiling floor round truncate
  float8 strict: sqrt exp ln log log2 log10 pow power sin cos tan cot asin acos atan atan2 degrees radians pi
  common strict: greatest least
  common: nvl
  date strict: date last_day from_days makedate
  time strict: time timediff maketime sec_to_time
  timestamp strict: timestamp
  any strict: adddate subdate addtime subtime str_to_date time_to_sec
  any @time_zone: unix_timestamp from_unixtime convert_tz
  any: json_extract json_unquote json_value json_query json_object json_array json_type json_keys json_quote
  any: json_set json_insert json_replace json_remove json_merge json_merge_patch json_merge_preserve
  any: json_array_append json_array_insert json_search json_compact json_pretty extractvalue
  any: point st_x st_y st_astext st_geomfromtext st_distance st_distance_sphere st_contains st_within st_intersects
  timestamp reading: now current_timestamp localtime localtimestamp utc_timestamp
  date reading: curdate current_date utc_date
  time reading: curtime current_time utc_time
  any reading: user current_user session_user system_user current_role database schema version connection_id
  any reading: last_insert_id found_rows row_count
  any volatile: rand uuid uuid_short sys_guid sysdate sleep random_bytes get_lock release_lock load_file benchmark`;

const SQLITE = `${WINDOWS}
  float8 aggregate: total
  text aggregate: group_concat string_agg json_group_array json_group_object
  text strict: lower upper trim ltrim rtrim
  text: replace printf format hex quote typeof char soundex concat concat_ws
  text: json json_array json_object json_type json_quote json_set json_insert json_replace json_remove json_patch
  string strict: substr substring
  int8 strict: length octet_length instr unicode sign
  int8: json_valid json_array_length like glob
  rounded strict: abs ceil ceiling floor trunc
  float8 strict: round sqrt exp ln log log2 log10 pow power mod sin cos tan asin acos atan atan2 degrees radians pi
  any: json_extract unhex zeroblob likely unlikely likelihood
  text: date time datetime strftime timediff
  float8: julianday
  numeric: unixepoch
  any reading: changes total_changes last_insert_rowid sqlite_version sqlite_source_id
  any volatile: random randomblob`;

function parse(table: string): Map<string, Builtin> {
  const entries = table
    .trim()
    .split('\n')
    .flatMap((line) => {
      const [[result, ...traits], names] = line
        .split(':')
        .map((half) => half.trim().split(' ')) as [string[], string[]];
      const settings = traits.filter((trait) => trait[0] === '@').map((trait) => trait.slice(1));
      const among = <T extends string>(...choices: T[]) =>
        choices.find((choice) => traits.includes(choice));
      const builtin: Builtin = {
        kind: among('aggregate', 'window') ?? 'function',
        result: result!,
        strict: traits.includes('strict'),
        dependence: among('reading', 'volatile') ?? (settings.length ? 'settings' : 'none'),
        settings,
      };
      return names.map((name) => [name, builtin] as const);
    });
  return new Map(entries);
}

export const BUILTINS = { mysql: parse(MYSQL), sqlite: parse(SQLITE) };

export function builtinOf(engine: Engine, name: string, arity: number): Builtin | undefined {
  const builtin = BUILTINS[engine].get(name);
  if (!builtin) return undefined;
  if (engine === 'sqlite' && (name === 'min' || name === 'max') && arity > 1) {
    return { ...builtin, kind: 'function', result: 'common', strict: true };
  }
  return name === 'unix_timestamp' && !arity ? { ...builtin, dependence: 'reading' } : builtin;
}
