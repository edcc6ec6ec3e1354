// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"context"
	"time"

	"saraband/agent"
	"saraband/agent/battery"
	"saraband/agent/position"
	"saraband/agent/sonar"
)

// The constants, variables and functions of saraband/agent.
func _() {
	is[func(agent.Config) *agent.Agent](agent.New)
}

func _(v *agent.Agent) {
	is[func() time.Duration](v.Deadline)
	wireMessage = shape1(v.Handle)
	is[func(string, time.Duration) ([]byte, error)](v.Memory)
	is[func(string, time.Duration, []byte) error](v.Restore)
	is[func(context.Context, agent.Uplink) error](v.Serve)
	wireStatus = shape2(v.Status)
	is[func(time.Duration) bool](v.Tick)
}

func _(v *agent.Config) {
	canCompare(v)
	fieldNodeID = shape3(&v.ID)
	wireIncarnation = shape3(&v.Incarnation)
	is[*sonar.Sonar](&v.Sonar)
	is[*battery.Battery](&v.Battery)
	is[*position.Source](&v.Position)
	energyModel = shape3(&v.Model)
	is[*time.Duration](&v.DetectEvery)
	is[**agent.DeepSleep](&v.DeepSleep)
	_ = agent.Config{
		ID: v.ID, Incarnation: v.Incarnation, Sonar: v.Sonar, Battery: v.Battery,
		Position: v.Position, Model: v.Model, DetectEvery: v.DetectEvery, DeepSleep: v.DeepSleep,
	}
}

func _(v *agent.DeepSleep) {
	is[*time.Duration](&v.Lead)
	is[*func(context.Context, time.Duration) error](&v.Halt)
	_ = agent.DeepSleep{Lead: v.Lead, Halt: v.Halt}
}

func _(v *agent.Uplink) {
	wireTestbed = shape3(&v.Testbed)
	linkConfig = shape3(&v.Link)
	is[*func()](&v.Connected)
	is[*string](&v.StateFile)
	_ = agent.Uplink{Testbed: v.Testbed, Link: v.Link, Connected: v.Connected, StateFile: v.StateFile}
}
