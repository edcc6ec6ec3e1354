package testbed

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"saraband/field"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/planner/policy"
	"saraband/store/journal"
	"saraband/test/testtool"
	"saraband/testbed/fleet"
	"saraband/testbed/mqttnet"
	"saraband/testbed/runfile"
	"saraband/wire"
	"saraband/wire/link"
)

func shortRun(t *testing.T, policy string) *runfile.Spec {
	t.Helper()
	spec, err := runfile.Parse("run.yaml", []byte(`
area: 14x14
interval: 7d
rounds: 6
coverage_target: 0.5
timeouts: {resend: 100ms, step: 20s}
nodes: {generate: {count: 16, classes: [{class: adjustable}, {class: fixed, max_radius: 3}]}}
`), runfile.Overrides{Policy: policy})
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func stationAt(t *testing.T, url string) *mqttnet.Station {
	t.Helper()
	s, err := mqttnet.Open(t.Context(), mqttnet.Config{Outside: link.Config{URL: url}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func fileOf(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// rowsOf carries out a whole run, and returns its node_rounds.csv.
func rowsOf(t *testing.T, spec *runfile.Spec, o Options) string {
	t.Helper()
	o.Out = t.TempDir()
	if r, err := Run(t.Context(), spec, o); err != nil || r.End.Status != history.Finished {
		t.Fatalf("%+v, %v", r, err)
	}
	return fileOf(t, o.Out, "node_rounds.csv")
}

// cutShort runs three rounds, ends the run's context with cause, and returns the folder.
func cutShort(t *testing.T, spec *runfile.Spec, station *mqttnet.Station, cause error) string {
	t.Helper()
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	r, err := Run(ctx, spec, Options{Station: station, Out: t.TempDir(), Watch: func(r *history.Round) {
		if r.Number == 3 {
			cancel(cause)
		}
	}})
	if err != nil || r.Rounds != 3 {
		t.Fatalf("%+v, %v", r, err)
	}
	return r.Dir
}

func TestEveryPolicyGivesOneResultInMemoryOverMQTTAndResumed(t *testing.T) {
	t.Parallel()
	station := stationAt(t, "")
	for i, name := range policy.Names() {
		spec := shortRun(t, name)
		dir := cutShort(t, spec, station, []error{ErrSuspended, errors.New("stop")}[i%2])
		r, err := Resume(t.Context(), dir, Options{Station: station})
		if err != nil || r.Rounds != 6 || fileOf(t, dir, "node_rounds.csv") != rowsOf(t, spec, Options{}) {
			t.Errorf("%s: %+v, %v, or its rows differ", name, r, err)
		}
	}
}

func TestResumeDropsATornRecordAndRefusesDamage(t *testing.T) {
	spec := shortRun(t, policy.SARA)
	change := func(dir string, edit func([]byte) []byte) {
		for _, name := range []string{"journal", "node_rounds.csv"} {
			if err := os.WriteFile(filepath.Join(dir, name), edit([]byte(fileOf(t, dir, name))), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}

	torn := cutShort(t, spec, nil, ErrSuspended)
	change(torn, func(data []byte) []byte { return data[:len(data)-9] })
	if _, err := Resume(t.Context(), torn, Options{}); err != nil || fileOf(t, torn, "node_rounds.csv") != rowsOf(t, spec, Options{}) {
		t.Errorf("%v, or the rows differ", err)
	}
	if events := fileOf(t, torn, "events.csv"); !strings.Contains(events, "3,1,run_resumed") || !strings.Contains(events, "torn") {
		t.Error(events)
	}
	if _, err := Resume(t.Context(), torn, Options{}); !errors.Is(err, journal.ErrFinished) || !input.IsBad(err) {
		t.Errorf("resuming a finished run: %v", err)
	}

	damaged := cutShort(t, spec, nil, ErrSuspended)
	change(damaged, func(data []byte) []byte { data[len(data)-600] ^= 1; return data })
	before := fileOf(t, damaged, "journal") + fileOf(t, damaged, "rounds.csv")
	if _, err := Resume(t.Context(), damaged, Options{}); !input.IsBad(err) || !strings.Contains(err.Error(), "damaged at byte") {
		t.Errorf("resuming a damaged run: %v", err)
	}
	if fileOf(t, damaged, "journal")+fileOf(t, damaged, "rounds.csv") != before {
		t.Error("the damaged run was changed")
	}
}

func TestTwoPlannersCannotDriveOneFolderOrTestbed(t *testing.T) {
	t.Parallel()
	url, spec, dir := testtool.Mosquitto(t, "").URL, shortRun(t, policy.SARA), t.TempDir()
	first, second := stationAt(t, url), stationAt(t, url)
	var folderErr, testbedErr error
	_, err := Run(t.Context(), spec, Options{Station: first, Out: dir, Watch: func(r *history.Round) {
		if r.Number == 2 {
			_, folderErr = Resume(t.Context(), dir, Options{})
			_, testbedErr = Run(t.Context(), spec, Options{Station: second, Out: t.TempDir()})
		}
	}})
	if err != nil || folderErr == nil || testbedErr == nil ||
		!strings.Contains(folderErr.Error(), "another planner is running") || !strings.Contains(testbedErr.Error(), "another planner drives") {
		t.Fatalf("the first: %v\nin its folder: %v\non its testbed: %v", err, folderErr, testbedErr)
	}
	if rowsOf(t, spec, Options{Station: second}) != fileOf(t, dir, "node_rounds.csv") {
		t.Error("the second planner's run, once the first had ended, differs")
	}
}

func TestABrokerRestartOnlyDelaysARound(t *testing.T) {
	t.Parallel()
	mosquitto, spec := testtool.Mosquitto(t, ""), shortRun(t, policy.SARA)
	got := rowsOf(t, spec, Options{Station: stationAt(t, mosquitto.URL), Watch: func(r *history.Round) {
		if r.Number == 2 {
			mosquitto.Stop()
			mosquitto.Start()
		}
	}})
	if got != rowsOf(t, spec, Options{}) {
		t.Error("the rows differ from those of an unbroken run")
	}
}

func TestMissingNodesAreNamedBeforeARunStarts(t *testing.T) {
	spec, dir := shortRun(t, policy.SARA), t.TempDir()
	spec.External, spec.Timeouts.Join = true, 1
	_, err := Run(t.Context(), spec, Options{Station: stationAt(t, ""), Out: dir})
	if unfit, ok := errors.AsType[*mqttnet.UnfitError](err); !ok || len(unfit.Unfit) != 16 || !strings.Contains(err.Error(), `"n07": never seen`) {
		t.Errorf("got %v", err)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("it left %v behind", left)
	}
}

func TestStoppingAResumedRunAtOnceSwitchesItsSonarsOff(t *testing.T) {
	station, spec := stationAt(t, ""), shortRun(t, policy.SARA)
	spec.External = true
	uplink := func(field.NodeID) (link.Config, error) { return link.Config{URL: station.Broker().URL()}, nil }
	agents, err := fleet.Connect(t.Context(), spec.Nodes, wire.DefaultTestbed, uplink, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer agents.StopAll()
	dir := cutShort(t, spec, station, ErrSuspended)
	sensing := func() bool {
		return slices.ContainsFunc(station.Nodes(), func(n mqttnet.NodeStatus) bool { return n.Reading.Radius > 0 })
	}
	if !sensing() {
		t.Fatal("a suspended run should leave its sonars on")
	}

	stopped, stop := context.WithCancel(t.Context())
	stop()
	if r, err := Resume(stopped, dir, Options{Station: station}); err != nil || r.End.Status != history.Stopped {
		t.Fatalf("%+v, %v", r, err)
	}
	testtool.Eventually(t, "the sonars to go off", func() bool { return !sensing() })
}
