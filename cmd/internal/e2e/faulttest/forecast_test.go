package faulttest

import (
	"encoding/json"
	"strings"
	"testing"

	"saraband/cmd/internal/server/alert"
	"saraband/testbed/forecast"
)

func TestAFieldsEndIsToldAheadAndResolvedByTheAdvisedSwap(t *testing.T) {
	t.Parallel()
	hook := newWebhook(t)
	s := newServer(t, "--alert-url", hook.url, "--alert-disk", "0", "--alert-low", "0", "--alert-days", "30").start()
	sub := s.subscribe(s.broker)
	s.queue(runFile(t, "area: 8x4\ncoverage_target: 0.99\npace: 1h\ndefaults: {max_radius: 3}\n"+
		"nodes: [{id: strong, x: 2, y: 2}, {id: weak, x: 6, y: 2, energy_mah: 50}]\n"+timeouts()))
	if a := hook.next(alert.CoverageEnding, alert.Raised); !strings.Contains(a.Text, "will soon fall below the target") {
		t.Errorf("the message is %+v", a)
	}

	var report forecast.Report
	must(t, json.Unmarshal(s.view("/api/v1/runs/current/forecast?swap=1"), &report))
	days := report.DaysLeft
	if days <= 0 || days >= 30 || report.Swap == nil || report.Swap.Nodes[0] != "weak" {
		t.Fatalf("the forecast is %+v", report)
	}
	if inStatus, inMetrics := s.run().Forecast.DaysLeft, s.metrics()["saraband_forecast_days_left"]; inStatus != days || inMetrics != days {
		t.Errorf("%v days are left, but the status has %v and the metrics %v", days, inStatus, inMetrics)
	}
	sub.shows("the days left", func(state fieldState) bool { return state.DaysLeft != nil && *state.DaysLeft == days })
	for _, command := range []string{"status", "forecast"} {
		p := s.command(command)
		if p.ends(0); !strings.Contains(p.said(), "Coverage falls below 99% in ") {
			t.Errorf("%s says:\n%s", command, p.said())
		}
	}

	s.command("node", "recharged", "weak").ends(0)
	hook.next(alert.CoverageEnding, alert.Resolved)
}
