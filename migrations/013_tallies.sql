-- The loader sums the tallies itself, and follows the charges of every run.

comment on column node_tallies.charge is 'Where node_charges goes on from; if null, it starts from round 1 (mAh).';
comment on function tally_nodes is 'Brings a run''s tallies up to its last round but one, from node_rounds. The loader has no need of it.';
