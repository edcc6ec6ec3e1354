package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/test/pgtest"
	"saraband/test/testtool"
)

// counting wakes every node, counts its rounds in the memo, and says what past it is shown.
const counting = `#!/usr/bin/env python3
import json, os, sys
open(sys.argv[0] + ".ran", "w")
for line in sys.stdin:
    m = json.loads(line)
    if m["type"] == "past":
        print("shown round", m["round"], file=sys.stderr)
    if m["type"] == "round":
        if os.path.exists(sys.argv[0] + ".broken") and m["round"] > 1:
            sys.exit("out of ideas")
        count = sum(m["memo"]) + 1
        print(json.dumps({"round": m["round"], "radii": [n["offer"] - 1 / count for n in m["nodes"]], "memo": [count]}))
`

// installPolicy writes the policy "mine" into a folder, and returns its file and checksum.
func installPolicy(t *testing.T, dir, text string) (file, checksum string) {
	t.Helper()
	testtool.Need(t, "python3")
	file = filepath.Join(dir, "mine.py")
	if err := os.WriteFile(file, []byte(text), 0o755); err != nil {
		t.Fatal(err)
	}
	return file, fmt.Sprintf("%x", sha256.Sum256([]byte(text)))
}

// breakPolicy makes counting fail from round 2 on, until it is mended.
func breakPolicy(t *testing.T, file string) (mend func()) {
	t.Helper()
	if err := os.WriteFile(file+".broken", nil, 0o644); err != nil {
		t.Fatal(err)
	}
	return func() {
		if err := os.Remove(file + ".broken"); err != nil {
			t.Fatal(err)
		}
	}
}

const ownRun = "{policy: mine, rounds: 3, area: 4x4, nodes: [{id: v, x: 2, y: 2, min_radius: 1, max_radius: 6}]}"

func TestAFailedProgramIsMendedAndItsRunResumed(t *testing.T) {
	dir, run, db := t.TempDir(), write(t, "run.yaml", ownRun), pgtest.URL(t)
	file, first := installPolicy(t, dir, counting)
	contains(t, saraband(t, "sim", run).stderr, `"mine" is not known`, "--policies DIR")
	contains(t, succeed(t, "check", run, "--policies", dir).stdout, "check runs no program such as mine")
	if _, err := os.Stat(file + ".ran"); err == nil {
		t.Error("check ran the program")
	}

	whole, broken := t.TempDir(), t.TempDir()
	succeed(t, "run", run, "--policies", dir, "--out", whole, "--db", "none")
	mend := breakPolicy(t, file)
	o := saraband(t, "sim", run, "--policies", dir, "--out", broken)
	if contains(t, o.stderr, `policy "mine" failed in round 2`, `its last words: "out of ideas"`); o.status != 1 {
		t.Errorf("the status is %d", o.status)
	}
	mend()
	_, second := installPolicy(t, dir, counting+"# mended\n")
	contains(t, succeed(t, "run", "--resume", broken, "--policies", dir, "--db", db).stderr, "shown round 1", "policy_changed")
	sameRounds(t, broken, whole)
	contains(t, read(t, broken, "summary.json"), `"policy_checksum": "`+first)
	contains(t, succeed(t, "sql", "--db", db, "select policy_checksum from runs").stdout, first)
	contains(t, read(t, broken, "events.csv"), "policy_changed", "mine "+second, "which was "+first)
}

func TestASweepRepeatsOnlyTheRunsOfAChangedProgram(t *testing.T) {
	dir := t.TempDir()
	scenario := write(t, "one.yaml", "{area: 4x4, interval: 20d, nodes: [{id: a, x: 2, y: 2, min_radius: 1, max_radius: 6}]}")
	args := []string{
		"sweep", write(t, "s.yaml", fmt.Sprintf("{scenarios: [%q], seeds: [1], coverage_targets: [0.8], policies: [mine, all-on]}", scenario)),
		"--policies", dir, "--out", t.TempDir(), "--db", "none",
	}
	text := strings.Replace(counting, " - 1 / count", "", 1)
	installPolicy(t, dir, text)
	contains(t, succeed(t, args...).stdout, "2 new, 0 from before")
	installPolicy(t, dir, text+"# changed\n")
	contains(t, succeed(t, args...).stdout, "1 new, 1 from before")
}

func TestAStoppedSweepAdvisesItsOwnPolicyFlags(t *testing.T) {
	dir := t.TempDir()
	file, _ := installPolicy(t, dir, counting)
	breakPolicy(t, file)
	sweep := write(t, "s.yaml", fmt.Sprintf("{scenarios: [%q], seeds: [1], coverage_targets: [0.8], policies: [mine]}",
		write(t, "one.yaml", "{area: 4x4, nodes: [{id: a, x: 2, y: 2, min_radius: 1, max_radius: 6}]}")))
	o := saraband(t, "sweep", sweep, "--policies", dir, "--policy-timeout", "2m", "--out", t.TempDir(), "--db", "none")
	contains(t, o.stderr, "Continue with:", " --policies "+dir+" --policy-timeout 2m\n")
}

func TestRealBoardsGoToASafePlanUntilTheProgramRecovers(t *testing.T) {
	dir := t.TempDir()
	file, checksum := installPolicy(t, dir, counting)
	mend := breakPolicy(t, file)
	s := startServer(t, "--policies", dir)
	outsideAgent(t, keyedLink(t, s.folder, s.broker, "a"), "a", 6)
	run := write(t, "run.yaml", "{agents: external, area: 4x4, nodes: [{id: a, x: 2, y: 2, min_radius: 1, max_radius: 6}]}")
	s.fails(2, "is not known", "run", run, "--policy", file)
	s.queue(run, "--policy", "all-on")
	s.reaches(0, api.Running, 1)
	alerted := func() bool {
		_, body := s.request(keys.Operator, "GET", api.Prefix+"/alerts", "")
		return strings.Contains(body, "policy_failed") && strings.Contains(body, "out of ideas")
	}

	s.do("set", "--policy", "mine")
	testtool.Eventually(t, "the alert", alerted)
	if covered := s.reaches(0, api.Running, 2).Latest.Coverage; covered < 1-1e-9 {
		t.Errorf("the safe plan covers %v", covered)
	}
	mend()
	s.do("replan")
	testtool.Eventually(t, "the alert to be resolved", func() bool { return !alerted() })
	contains(t, s.do("stop").stdout, "The safe plan stood in for the policy in ", "out of ideas")
	contains(t, read(t, s.reaches(0, api.Stopped, 3).Dir, "events.csv"), "policy_loaded,,mine "+checksum, "policy_failed", "policy_recovered")

	// The client has no folder of its own.
	contains(t, s.do("run", write(t, "own.yaml", ownRun)).stdout, "mine", "finished")
	s.shutDown()
}

func TestTheDemoTakesAProgram(t *testing.T) {
	dir, out := t.TempDir(), t.TempDir()
	_, checksum := installPolicy(t, dir, strings.Replace(counting, " - 1 / count", "", 1))
	succeed(t, "demo", "--policies", dir, "--policy", "mine", "--rounds", "1", "--out", out, "--db", "none")
	contains(t, read(t, out, "summary.json"), checksum)
}

// Each command is given one more mistake, which it finds only after it has read the run.
func TestCommandsThatDoNotPlanAcceptAProgramsName(t *testing.T) {
	run := write(t, "run.yaml", ownRun)
	inventory := write(t, "boards.yaml",
		fmt.Sprintf("{broker: 'mqtts://127.0.0.1:1', nodes: %q, defaults: {virtual_sonar: true}, hosts: [{id: v, ssh: 127.0.0.1}]}", run))
	contains(t, saraband(t, "deploy", inventory, "--only", "w").stderr, "the inventory has no node")
	contains(t, saraband(t, "swarm", run, "--broker", "mqtt://127.0.0.1:1", "--shard", "9/9").stderr, "is empty")
}
