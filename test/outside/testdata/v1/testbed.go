// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"context"
	"log/slog"
	"time"

	"saraband/broker"
	"saraband/store"
	"saraband/testbed"
	"saraband/testbed/runfile"
)

// The constants, variables and functions of saraband/testbed.
func _() {
	is[func(*runfile.Spec) testbed.Outlook](testbed.Assess)
	is[*error](&testbed.ErrSuspended)
	historyRunID = shape7(testbed.NewRunID)
	is[func(context.Context, testbed.StationConfig) (*testbed.Station, error)](testbed.OpenStation)
	is[func(context.Context, string, testbed.Options) (*testbed.Result, error)](testbed.Resume)
	is[func(context.Context, *runfile.Spec, testbed.Options) (*testbed.Result, error)](testbed.Run)
	historyRound, historyEnd = shape31(testbed.Simulate)
	is[func(string) (*runfile.Spec, error)](testbed.SpecOf)
}

func _(v *testbed.NodeStatus) {
	canCompare(v)
	fieldNodeID = shape3(&v.ID)
	is[*bool](&v.Online)
	wireReading = shape3(&v.Reading)
	geomMetres = shape3(&v.MinRadius)
	geomMetres = shape3(&v.MaxRadius)
	is[*string](&v.Software)
	is[*time.Time](&v.LastSeen)
	is[*string](&v.LastFault)
	is[*time.Time](&v.LastFaultAt)
	_ = testbed.NodeStatus{
		ID: v.ID, Online: v.Online, Reading: v.Reading, MinRadius: v.MinRadius,
		MaxRadius: v.MaxRadius, Software: v.Software, LastSeen: v.LastSeen, LastFault: v.LastFault,
		LastFaultAt: v.LastFaultAt,
	}
}

func _(v *testbed.Options) {
	is[**testbed.Station](&v.Station)
	is[*bool](&v.Swarmed)
	historyRunID = shape3(&v.ID)
	is[*string](&v.Out)
	is[**store.Server](&v.DB)
	is[*time.Duration](&v.CatchUp)
	historyRound = shape32(&v.Watch)
	is[**slog.Logger](&v.Log)
	_ = testbed.Options{
		Station: v.Station, Swarmed: v.Swarmed, ID: v.ID, Out: v.Out,
		DB: v.DB, CatchUp: v.CatchUp, Watch: v.Watch, Log: v.Log,
	}
}

func _(v *testbed.Outlook) {
	is[*int](&v.Adjustable)
	is[*int](&v.Fixed)
	is[*int](&v.Outside)
	is[*int](&v.Dead)
	fieldNodeID = shape33(&v.Together)
	is[*float64](&v.MaxCoverage)
	is[*bool](&v.Reachable)
	_ = testbed.Outlook{
		Adjustable: v.Adjustable, Fixed: v.Fixed, Outside: v.Outside, Dead: v.Dead,
		Together: v.Together, MaxCoverage: v.MaxCoverage, Reachable: v.Reachable,
	}
}

func _(v *testbed.Result) {
	historyRunID = shape3(&v.ID)
	is[*string](&v.Dir)
	is[*int](&v.Rounds)
	historyLifetimes = shape3(&v.Lifetimes)
	historyEnd = shape3(&v.End)
	is[*error](&v.Behind)
	_ = testbed.Result{
		ID: v.ID, Dir: v.Dir, Rounds: v.Rounds, Lifetimes: v.Lifetimes,
		End: v.End, Behind: v.Behind,
	}
}

func _(v *testbed.Station) {
	is[func() *broker.Broker](v.Broker)
	is[func() error](v.Close)
	is[func() int64](v.Dropped)
	is[func(context.Context, *runfile.Spec, time.Duration) []testbed.Unfit](v.Muster)
	is[func() []testbed.NodeStatus](v.Nodes)
	is[func() bool](v.Up)
}

func _(v *testbed.StationConfig) {
	wireTestbed = shape3(&v.Testbed)
	linkConfig = shape3(&v.Outside)
	is[*broker.Config](&v.Embedded)
	fieldNodeID, linkConfig = shape34(&v.Uplink)
	is[**slog.Logger](&v.Log)
	_ = testbed.StationConfig{
		Testbed: v.Testbed, Outside: v.Outside, Embedded: v.Embedded, Uplink: v.Uplink,
		Log: v.Log,
	}
}

func _(v *testbed.Unfit) {
	canCompare(v)
	fieldNodeID = shape3(&v.Node)
	is[*string](&v.Reason)
	is[*bool](&v.Missing)
	_ = testbed.Unfit{Node: v.Node, Reason: v.Reason, Missing: v.Missing}
}

func _(v *testbed.UnfitError) {
	is[*[]testbed.Unfit](&v.Unfit)
	is[*int](&v.Allowed)
	_ = testbed.UnfitError{Unfit: v.Unfit, Allowed: v.Allowed}
	is[func() string](v.Error)
}
