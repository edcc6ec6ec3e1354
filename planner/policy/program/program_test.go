package program_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"saraband/field/history"
	"saraband/planner/policy"
	"saraband/planner/policy/program"
	"saraband/test/testtool"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func register(t *testing.T, dir string, o program.Options) *program.Folder {
	t.Helper()
	folder, err := program.Register(dir, o)
	check(t, err)
	t.Cleanup(folder.Unregister)
	return folder
}

// script registers a shell script as the policy "mine", and returns its folder, which is $here in it.
func script(t *testing.T, text string, o program.Options) (dir string) {
	t.Helper()
	dir = t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "mine.sh"), []byte("#!/bin/sh\nhere=$(dirname \"$0\")\n"+text), 0o755))
	register(t, dir, o)
	return dir
}

func pair(t *testing.T) *runfile.Spec {
	t.Helper()
	spec, err := runfile.Parse("run.yaml", []byte(`{policy: mine, rounds: 2, area: 4x4, nodes: [
		{id: a, x: 1, y: 2, min_radius: 2, max_radius: 6}, {id: b, x: 3, y: 2, min_radius: 2, max_radius: 6}]}`), runfile.Overrides{})
	check(t, err)
	return spec
}

// noneLeft waits until the processes whose ids are in the file are gone, or are zombies that nobody reaps.
func noneLeft(t *testing.T, file string) {
	t.Helper()
	text, err := os.ReadFile(file)
	check(t, err)
	for word := range strings.FieldsSeq(string(text)) {
		pid, err := strconv.Atoi(word)
		check(t, err)
		testtool.Eventually(t, "process "+word+" to end", func() bool {
			stat, _ := os.ReadFile("/proc/" + word + "/stat")
			return syscall.Kill(pid, 0) != nil || bytes.Contains(stat, []byte(") Z "))
		})
	}
}

// firstRound leaves a child running, plans round 1, and reads round 2.
const firstRound = `sleep 600 & echo $$ $! >"$here/pids"
read start; read round; echo '{"round":1,"radii":[6,0]}'; read round; echo 'so far so good' >&2
`

func TestAFailureStopsASimulationAndLeavesNoProcess(t *testing.T) {
	for name, c := range map[string]struct {
		then, want string
		timeout    time.Duration
	}{
		"crash":           {then: "exit 3", want: "ended before it answered (exit status 3)"},
		"hang":            {then: "wait", want: "no radii within 2s", timeout: 2 * time.Second},
		"endless queries": {then: `yes '{"ask":"coverage"}'`, want: "no radii within 2s", timeout: 2 * time.Second},
		"endless line":    {then: "cat /dev/zero", want: "a line of over 16 MB"},
		"endless lines":   {then: "yes", want: `it wrote "y", which is not one JSON object`},
		"wrong radius":    {then: `echo '{"round":2,"radii":[6,7]}'; wait`, want: `node "b" (index 1) the radius 7; give it 0, or from 2 to its offer of 6 m`},
	} {
		t.Run(name, func(t *testing.T) {
			var stderr bytes.Buffer
			dir, rounds := script(t, firstRound+c.then, program.Options{Timeout: c.timeout, Stderr: &stderr}), 0
			end := testbed.Simulate(t.Context(), pair(t), func(*history.Round) { rounds++ })
			for _, want := range []string{`policy "mine" failed in round 2`, c.want, `its last words: "so far so good`} {
				if end.Status != history.Failed || rounds != 1 || !strings.Contains(end.Reason, want) {
					t.Errorf("after %d rounds: %+v, want a failure with %q", rounds, end, want)
				}
			}
			if !strings.HasPrefix(stderr.String(), "so far so good\n") {
				t.Errorf("standard error has %q", &stderr)
			}
			noneLeft(t, filepath.Join(dir, "pids"))
		})
	}
}

type writerFunc func()

func (f writerFunc) Write(p []byte) (int, error) { f(); return len(p), nil }

func TestAStopDoesNotWaitForTheTimeout(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	dir := script(t, firstRound+"wait", program.Options{Timeout: time.Hour, Stderr: writerFunc(stop)})
	if end := testbed.Simulate(ctx, pair(t), nil); end.Status != history.Stopped {
		t.Errorf("the run ended as %+v", end)
	}
	noneLeft(t, filepath.Join(dir, "pids"))
}

func TestAProgramMayFinishAndItsChildrenEndWithIt(t *testing.T) {
	dir := script(t, firstRound+`echo '{"round":2,"radii":[0,6]}'; read end || touch "$here/saved"`, program.Options{Stderr: io.Discard})
	if end := testbed.Simulate(t.Context(), pair(t), nil); end.Status != history.Finished {
		t.Errorf("the run ended as %+v", end)
	}
	_, err := os.Stat(filepath.Join(dir, "saved"))
	check(t, err)
	noneLeft(t, filepath.Join(dir, "pids"))
}

func TestAFolderWithAWrongNameRegistersNothing(t *testing.T) {
	before := policy.Names()
	for file, want := range map[string]string{"sara.py": "is a built-in policy", "good.sh": "is also named", "my policy": "a name is up to 40"} {
		dir := t.TempDir()
		for _, name := range []string{"good.py", file} {
			check(t, os.WriteFile(filepath.Join(dir, name), nil, 0o755))
		}
		if _, err := program.Register(dir, program.Options{}); !strings.Contains(fmt.Sprint(err), want) || !strings.Contains(fmt.Sprint(err), file) {
			t.Errorf("%s: %v, want %q", file, err, want)
		}
		if !slices.Equal(policy.Names(), before) {
			t.Errorf("%s left the policies %q", file, policy.Names())
		}
	}
}

func TestOnlyExecutablesArePolicies(t *testing.T) {
	dir := t.TempDir()
	for name, mode := range map[string]os.FileMode{"a.py": 0o755, "a.py~": 0o755, ".b": 0o755, "forgotten.py": 0o644} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"), mode))
	}
	check(t, os.Mkdir(filepath.Join(dir, "lib"), 0o755))
	f := register(t, dir, program.Options{})
	if !slices.Equal(f.Names, []string{"a"}) || len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], "forgotten.py is not executable") {
		t.Errorf("found %+v", f)
	}
}

func TestTheExamplesKeepTheirPromisesAndSpareOutlivesDLM(t *testing.T) {
	testtool.Need(t, "python3")
	register(t, "../../../examples/policies", program.Options{})
	life := func(name, settings string, promised func(*history.Round) float64) (rounds int) {
		spec, err := runfile.Parse("run.yaml", []byte("{area: 20x20, interval: 5d, "+settings+"}"), runfile.Overrides{Policy: name})
		check(t, err)
		end := testbed.Simulate(t.Context(), spec, func(r *history.Round) {
			if rounds++; r.Coverage < promised(r)-1e-6 {
				t.Errorf("%s covers %v in round %d, want %v", name, r.Coverage, r.Number, promised(r))
			}
		})
		if end.Status != history.Finished {
			t.Fatalf("%s ended as %+v", name, end)
		}
		return rounds
	}
	const disks = "nodes: {generate: {count: 60}}"
	all := func(r *history.Round) float64 { return r.MaxCoverage }
	life("lottery", disks, func(r *history.Round) float64 { return min(r.MaxCoverage, 0.8) })
	life("spare", disks+", rounds: 2, coverage_target: 0.1, defaults: {beams: 2, beam_width: 60}, walls: [[[10, 0], [10, 15]]]", all)
	if spare, dlm := life("spare", disks, all), life("dlm", disks, all); spare <= dlm {
		t.Errorf("spare lasts %d rounds, and dlm %d", spare, dlm)
	}
}
