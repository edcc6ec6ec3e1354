-- The latest run is the one that was last started or resumed, as it is in a
-- server's queue.

alter table runs add resumed_at timestamptz;
comment on column runs.resumed_at is 'The first round after the run was last resumed; null if it never was (wall clock).';
update runs set resumed_at = resumed.at
from (select run_id, max(at) as at from events join rounds using (run_id, round) where kind = 'run_resumed' group by 1) as resumed
where resumed.run_id = runs.run_id;

-- This is history.Pick in SQL.
create or replace function run(ref text) returns text
language plpgsql stable strict parallel safe cost 10000 as $$
declare
    fits text[];
begin
    if exists (select from runs where run_id = ref) then
        return ref;
    elsif ref = '' then
        fits = '{}';
    elsif ref = 'current' then
        fits = array(select run_id from runs where status = 'running');
    elsif ref = 'latest' then
        fits = array(select run_id from runs order by coalesce(resumed_at, started_at) desc, run_id limit 1);
    elsif exists (select from runs where name = ref) then
        fits = array(select run_id from runs where name = ref and status = 'running');
        if fits = '{}' then
            fits = array(select run_id from runs where name = ref order by coalesce(resumed_at, started_at) desc, run_id limit 1);
        end if;
    else
        fits = array(select run_id from runs where starts_with(run_id, ref));
    end if;

    if cardinality(fits) = 0 then
        raise no_data_found using message = format('there is no run %L in this database', ref),
            hint = '"select * from run_lifetimes" lists the runs, and "saraband db load RUN" adds one.';
    elsif cardinality(fits) > 1 then
        raise too_many_rows using message = format('%L fits %s runs; give an id', ref, cardinality(fits)),
            detail = (select string_agg(format('%s %L', run_id, name), ', ' order by started_at desc)
                      from runs where run_id = any (fits[:10]));
    end if;
    return fits[1];
end
$$;
