# For "promtool test rules". Each series is well for 20 minutes, ill for 20, and then well again.
rule_files: [../../../../../packaging/prometheus-rules.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="saraband"}', values: 1x19 0x19 1x5}
      - {series: 'saraband_broker_up', values: 1x19 0x19 1x5}
      - {series: 'saraband_alerts{kind="coverage_below_target"}', values: 0x19 1x19 0x5}
      - {series: 'saraband_alerts{kind="coverage_unconfirmed"}', values: 0x19 1x19 0x5}
      - {series: 'saraband_alerts{kind="coverage_ending"}', values: 0x19 1x19 0x5}
      - {series: 'saraband_alerts{kind="node_lost"}', values: 0x19 200x19 0x5}
      - {series: 'saraband_database_behind', values: 0x19 1x19 0x5}
      - {series: 'saraband_alerts{kind="disk_low"}', values: 0x19 1x19 0x5}
      - {series: 'saraband_certificate_expiry_timestamp_seconds{certificate="server"}', values: 31536000x19 2592000x19 31536000x5}
      - {series: 'saraband_alerts_undelivered{receiver="webhook"}', values: 0x19 3x19 0x5}
    promql_expr_test:
      - {eval_time: 19m, expr: ALERTS, exp_samples: []}
      - {eval_time: 21m, expr: 'ALERTS{alertstate="firing"}', exp_samples: []}
      - {eval_time: 42m, expr: ALERTS, exp_samples: []}
    alert_rule_test:
      - alertname: SarabandDown
        eval_time: 39m
        exp_alerts:
          - exp_labels: {job: saraband, severity: critical}
            exp_annotations: {summary: "The server does not answer, so it sends no alerts of its own."}
      - alertname: SarabandBrokerDown
        eval_time: 39m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The server cannot reach its broker."}
      - alertname: SarabandCoverageBelowTarget
        eval_time: 39m
        exp_alerts:
          - exp_labels: {kind: coverage_below_target, severity: critical}
            exp_annotations: {summary: "Coverage is below the target."}
      - alertname: SarabandCoverageUnconfirmed
        eval_time: 39m
        exp_alerts:
          - exp_labels: {kind: coverage_unconfirmed, severity: critical}
            exp_annotations: {summary: "The nodes do not confirm the plan."}
      - alertname: SarabandCoverageEnding
        eval_time: 39m
        exp_alerts:
          - exp_labels: {kind: coverage_ending, severity: warning}
            exp_annotations: {summary: "Coverage is forecast to fall below the target soon; saraband forecast says which batteries to swap."}
      - alertname: SarabandNodes
        eval_time: 39m
        exp_alerts:
          - exp_labels: {kind: node_lost, severity: warning}
            exp_annotations: {summary: "node_lost holds for 200 of the nodes."}
      - alertname: SarabandDatabaseBehind
        eval_time: 39m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: "The database lacks part of a journal."}
      - alertname: SarabandDiskLow
        eval_time: 39m
        exp_alerts:
          - exp_labels: {kind: disk_low, severity: critical}
            exp_annotations: {summary: "The disk is nearly full, and a run fails when it is."}
      - alertname: SarabandCertificateExpiring
        eval_time: 39m
        exp_alerts:
          - exp_labels: {certificate: server, severity: warning}
            exp_annotations: {summary: "The server certificate ends within 90 days."}
      - alertname: SarabandAlertsUndelivered
        eval_time: 39m
        exp_alerts:
          - exp_labels: {receiver: webhook, severity: warning}
            exp_annotations: {summary: "The webhook receiver does not take the server's alerts."}
