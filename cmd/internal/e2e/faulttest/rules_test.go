package faulttest

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"saraband/test/pgtest"
	"saraband/test/testtool"
)

func TestPrometheusRulesFireOnSeriesThatTheServerHas(t *testing.T) {
	t.Parallel()
	const rules, cases = "../../../../packaging/prometheus-rules.yml", "testdata/rules.yml"
	promtool := testtool.Need(t, "promtool")
	for _, args := range [][]string{{"check", "rules", rules}, {"test", "rules", cases}} {
		said, err := exec.Command(promtool, args...).CombinedOutput()
		if err != nil {
			t.Errorf("promtool %s: %v\n%s", args[0], err, said)
		}
	}

	served := string(newServer(t, "--db", pgtest.URL(t), "--alert-url", newWebhook(t).url).start().view("/metrics"))
	series := regexp.MustCompile(`saraband_\w+(\{\w+="\w+"\})?`).FindAllString(read(t, rules)+read(t, cases), -1)
	if len(series) == 0 {
		t.Fatal("the rules name no series")
	}
	for _, name := range series {
		if !strings.Contains(served, "\n"+name+" ") && !strings.Contains(served, "\n"+name+"{") {
			t.Errorf("the server has no series %s", name)
		}
	}
}
