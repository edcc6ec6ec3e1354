// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"time"

	"saraband/planner/policy"
)

// The constants, variables and functions of saraband/planner/policy.
func _() {
	is[func(string) bool](policy.Aims)
	const _ text = policy.Hold
	_ = holds{false: 0, policy.Hold == "hold": 0}
	is[func() []string](policy.Names)
	is[func(string, policy.Settings) policy.Policy](policy.New)
	const _ text = policy.SARA
	_ = holds{false: 0, policy.SARA == "sara": 0}
}

func _(v *policy.Field) {
	is[*int](&v.Round)
	is[*time.Duration](&v.Start)
	geomLayout = shape18(&v.Layout)
	is[*[]policy.Node](&v.Nodes)
	is[*float64](&v.MaxCoverage)
	is[*[]float64](&v.Memo)
	_ = policy.Field{
		Round: v.Round, Start: v.Start, Layout: v.Layout, Nodes: v.Nodes,
		MaxCoverage: v.MaxCoverage, Memo: v.Memo,
	}
	geomMetres = shape19(v.Offers)
}

func _(v *policy.Node) {
	canCompare(v)
	geomMetres = shape3(&v.Smallest)
	geomMetres = shape3(&v.Offered)
	geomMetres = shape3(&v.Radius)
	energyMilliampHours = shape3(&v.Charge)
	energyMilliampHours = shape3(&v.StartCharge)
	energyMilliampHours = shape3(&v.Capacity)
	energyModel = shape3(&v.Model)
	_ = policy.Node{
		Smallest: v.Smallest, Offered: v.Offered, Radius: v.Radius, Charge: v.Charge,
		StartCharge: v.StartCharge, Capacity: v.Capacity, Model: v.Model,
	}
}

func _(v *policy.Observer) {
	canCompare(v)
	historyRound = shape20(value(v).Observe)
	*v = implementation5(historyRound)
}

func _(v *policy.Policy) {
	canCompare(v)
	geomMetres = shape21(value(v).Plan)
	*v = implementation6(geomMetres)
}

func _(v *policy.Settings) {
	canCompare(v)
	is[*int64](&v.Seed)
	is[*time.Duration](&v.Interval)
	is[*float64](&v.Target)
	is[*time.Duration](&v.MaxUnwatched)
	_ = policy.Settings{Seed: v.Seed, Interval: v.Interval, Target: v.Target, MaxUnwatched: v.MaxUnwatched}
}
