-- Policies that are programs.

alter table runs add policy_checksum text;
comment on column runs.policy_checksum is
    'The SHA-256 of the policy''s program at the start; null if it is no program. Later ones are in the events policy_loaded and policy_changed (text).';
