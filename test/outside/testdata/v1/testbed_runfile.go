// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"encoding/json"
	"time"

	"saraband/testbed/runfile"
)

// The constants, variables and functions of saraband/testbed/runfile.
func _() {
	is[*runfile.Action](new(runfile.Cut))
	_ = holds{false: 0, runfile.Cut == "cut": 0}
	is[*runfile.Action](new(runfile.Delay))
	_ = holds{false: 0, runfile.Delay == "delay": 0}
	is[*runfile.Action](new(runfile.Kill))
	_ = holds{false: 0, runfile.Kill == "kill": 0}
	is[func(string, runfile.Overrides) (*runfile.Spec, error)](runfile.Load)
	is[func(string) (*runfile.Spec, error)](runfile.LoadFiles)
	is[*runfile.Action](new(runfile.Lose))
	_ = holds{false: 0, runfile.Lose == "lose": 0}
	is[*runfile.Action](new(runfile.Move))
	_ = holds{false: 0, runfile.Move == "move": 0}
	is[func(string, []byte, runfile.Overrides) (*runfile.Spec, error)](runfile.Parse)
	is[*runfile.Action](new(runfile.Revive))
	_ = holds{false: 0, runfile.Revive == "revive": 0}
}

func _(v *runfile.Action) {
	canCompare(v)
	underlying2(v)
}

func _(v *runfile.Choice) {
	fieldNodeID = shape13(&v.IDs)
	geomPoint = shape35(&v.Within)
	is[*bool](&v.Awake)
	is[*float64](&v.Share)
	is[*int](&v.Count)
	_ = runfile.Choice{
		IDs: v.IDs, Within: v.Within, Awake: v.Awake, Share: v.Share,
		Count: v.Count,
	}
}

func _(v *runfile.Fault) {
	is[*time.Duration](&v.At)
	is[*time.Duration](&v.For)
	is[*runfile.Action](&v.Do)
	is[*runfile.Choice](&v.Nodes)
	geomPoint = shape18(&v.To)
	geomPoint = shape18(&v.By)
	is[*float64](&v.Messages)
	is[*time.Duration](&v.Latency)
	_ = runfile.Fault{
		At: v.At, For: v.For, Do: v.Do, Nodes: v.Nodes,
		To: v.To, By: v.By, Messages: v.Messages, Latency: v.Latency,
	}
}

func _(v *runfile.File) {
	is[*string](&v.Name)
	is[*[]byte](&v.Data)
	_ = runfile.File{Name: v.Name, Data: v.Data}
}

func _(v *runfile.Lease) {
	canCompare(v)
	is[*time.Duration](&v.Grace)
	is[*bool](&v.Off)
	_ = runfile.Lease{Grace: v.Grace, Off: v.Off}
}

func _(v *runfile.LeftOut) {
	canCompare(v)
	fieldNodeID = shape3(&v.ID)
	is[*string](&v.File)
	is[*int](&v.Line)
	_ = runfile.LeftOut{ID: v.ID, File: v.File, Line: v.Line}
}

func _(v *runfile.Overrides) {
	canCompare(v)
	is[*string](&v.Nodes)
	is[*string](&v.Area)
	is[*string](&v.Columns)
	is[*string](&v.Decimal)
	is[*string](&v.Frame)
	is[*string](&v.Origin)
	is[*string](&v.Policy)
	is[**float64](&v.CoverageTarget)
	is[**int](&v.Rounds)
	is[**int64](&v.Seed)
	is[*string](&v.Name)
	is[**time.Duration](&v.Pace)
	is[*string](&v.Replan)
	is[**time.Duration](&v.MaxUnwatched)
	is[*string](&v.Criterion)
	is[**int](&v.MaxIterations)
	_ = runfile.Overrides{
		Nodes: v.Nodes, Area: v.Area, Columns: v.Columns, Decimal: v.Decimal,
		Frame: v.Frame, Origin: v.Origin, Policy: v.Policy, CoverageTarget: v.CoverageTarget,
		Rounds: v.Rounds, Seed: v.Seed, Name: v.Name, Pace: v.Pace,
		Replan: v.Replan, MaxUnwatched: v.MaxUnwatched, Criterion: v.Criterion, MaxIterations: v.MaxIterations,
	}
}

func _(v *runfile.Scenario) {
	canCompare(v)
	is[**runfile.Spec](&v.Spec)
	_ = runfile.Scenario{Spec: v.Spec}
	is[func() float64](v.FixedShare)
	is[func() bool](v.Generated)
	is[func(int, float64, int64) (*runfile.Spec, error)](v.Vary)
}

func _(v *runfile.ScenarioSection) {
	is[*string](&v.File)
	runfileAreaSection = shape18(&v.Area)
	yamlfileDuration = shape18(&v.Interval)
	runfileNodesSection = shape18(&v.Nodes)
	runfileFrameSection = shape3(&v.Frame)
	is[*map[string]string](&v.Columns)
	is[*string](&v.Decimal)
	nodefileTraits = shape18(&v.Defaults)
	runfileEnergySection = shape18(&v.Energy)
	runfileDevice = shape36(&v.Devices)
	_ = runfile.ScenarioSection{
		File: v.File, Area: v.Area, Interval: v.Interval, Nodes: v.Nodes,
		Frame: v.Frame, Columns: v.Columns, Decimal: v.Decimal, Defaults: v.Defaults,
		Energy: v.Energy, Devices: v.Devices,
	}
	is[func() bool](v.OnlyFile)
	yamlfileKey, sourceReport = shape37(v.Resolve)
}

func _(v *runfile.Spec) {
	is[*string](&v.Name)
	is[*string](&v.Policy)
	is[*int64](&v.Seed)
	is[*float64](&v.CoverageTarget)
	is[*int](&v.Rounds)
	is[*time.Duration](&v.Interval)
	is[*time.Duration](&v.Pace)
	is[*bool](&v.ReplanOnDeath)
	is[*time.Duration](&v.MaxUnwatched)
	is[*bool](&v.External)
	is[*time.Duration](&v.TimeLimit)
	is[*time.Duration](&v.RideOut)
	is[*bool](&v.Open)
	is[*runfile.Lease](&v.Lease)
	is[*int](&v.MaxMissing)
	saraParams = shape3(&v.SARA)
	is[*runfile.Timeouts](&v.Timeouts)
	geomArea = shape3(&v.Area)
	geoFrame = shape18(&v.Frame)
	fieldNode = shape13(&v.Nodes)
	is[*[]runfile.Fault](&v.Faults)
	is[*[]runfile.LeftOut](&v.LeftOut)
	is[*[]string](&v.Warnings)
	_ = runfile.Spec{
		Name: v.Name, Policy: v.Policy, Seed: v.Seed, CoverageTarget: v.CoverageTarget,
		Rounds: v.Rounds, Interval: v.Interval, Pace: v.Pace, ReplanOnDeath: v.ReplanOnDeath,
		MaxUnwatched: v.MaxUnwatched, External: v.External, TimeLimit: v.TimeLimit, RideOut: v.RideOut,
		Open: v.Open, Lease: v.Lease, MaxMissing: v.MaxMissing, SARA: v.SARA,
		Timeouts: v.Timeouts, Area: v.Area, Frame: v.Frame, Nodes: v.Nodes,
		Faults: v.Faults, LeftOut: v.LeftOut, Warnings: v.Warnings,
	}
	is[func() []runfile.File](v.Files)
	is[func() json.RawMessage](v.Settings)
}

func _(v *runfile.Timeouts) {
	canCompare(v)
	is[*time.Duration](&v.Join)
	is[*time.Duration](&v.Resend)
	is[*time.Duration](&v.Step)
	is[*time.Duration](&v.Watch)
	_ = runfile.Timeouts{Join: v.Join, Resend: v.Resend, Step: v.Step, Watch: v.Watch}
}
