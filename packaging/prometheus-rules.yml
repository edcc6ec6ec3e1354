# Alert rules for the metrics of "saraband serve". List this file under rule_files, and name the scrape job "saraband".
groups:
  - name: saraband
    rules:
      - alert: SarabandDown
        expr: up{job="saraband"} == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "The server does not answer, so it sends no alerts of its own."}
      - alert: SarabandBrokerDown
        expr: saraband_broker_up == 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "The server cannot reach its broker."}
      - alert: SarabandCoverageBelowTarget
        expr: saraband_alerts{kind="coverage_below_target"} > 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "Coverage is below the target."}
      - alert: SarabandCoverageUnconfirmed
        expr: saraband_alerts{kind="coverage_unconfirmed"} > 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "The nodes do not confirm the plan."}
      - alert: SarabandCoverageEnding
        expr: saraband_alerts{kind="coverage_ending"} > 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Coverage is forecast to fall below the target soon; saraband forecast says which batteries to swap."}
      - alert: SarabandNodes
        expr: saraband_alerts{kind=~"node_.+"} > 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.kind }} holds for {{ $value }} of the nodes."}
      - alert: SarabandDatabaseBehind
        expr: saraband_database_behind == 1
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The database lacks part of a journal."}
      - alert: SarabandDiskLow
        expr: saraband_alerts{kind="disk_low"} > 0
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "The disk is nearly full, and a run fails when it is."}
      - alert: SarabandCertificateExpiring
        expr: saraband_certificate_expiry_timestamp_seconds - time() < 90 * 86400
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The {{ $labels.certificate }} certificate ends within 90 days."}
      - alert: SarabandAlertsUndelivered
        expr: saraband_alerts_undelivered > 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "The {{ $labels.receiver }} receiver does not take the server's alerts."}
