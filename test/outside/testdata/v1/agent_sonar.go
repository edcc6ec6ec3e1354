// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"context"
	"log/slog"

	"saraband/agent/sonar"
)

// The constants, variables and functions of saraband/agent/sonar.
func _() {
	is[func([]sonar.Config, func(int, string, string))](sonar.Check)
	energyModel = shape9(sonar.Model)
	is[func(context.Context, []sonar.Config, sonar.Options) (*sonar.Array, error)](sonar.Open)
}

func _(v *sonar.Array) {
	is[func() error](v.Close)
	is[func() <-chan sonar.Echo](v.Echoes)
	is[func() error](v.Health)
	geomMetres = shape10(v.SetRadius)
	geomMetres = shape11(v.Span)
}

func _(v *sonar.Config) {
	is[*string](&v.Driver)
	is[*string](&v.Model)
	is[*string](&v.Device)
	is[*string](&v.Address)
	is[*int](&v.Baud)
	is[*string](&v.GPIOChip)
	is[**int](&v.GPIOLine)
	is[**int](&v.PowerLine)
	is[**int](&v.Gain)
	is[**int](&v.Confidence)
	is[*int](&v.SpeedOfSound)
	is[*[]string](&v.Command)
	geomMetres = shape3(&v.MinRadius)
	geomMetres = shape3(&v.MaxRadius)
	_ = sonar.Config{
		Driver: v.Driver, Model: v.Model, Device: v.Device, Address: v.Address,
		Baud: v.Baud, GPIOChip: v.GPIOChip, GPIOLine: v.GPIOLine, PowerLine: v.PowerLine,
		Gain: v.Gain, Confidence: v.Confidence, SpeedOfSound: v.SpeedOfSound, Command: v.Command,
		MinRadius: v.MinRadius, MaxRadius: v.MaxRadius,
	}
}

func _(v *sonar.Echo) {
	canCompare(v)
	is[*int](&v.Sonar)
	geomMetres = shape3(&v.Distance)
	_ = sonar.Echo{Sonar: v.Sonar, Distance: v.Distance}
}

func _(v *sonar.Listener) {
	canCompare(v)
	*v = interface {
		Echoes() <-chan sonar.Echo
	}(nil)
	is[func() <-chan sonar.Echo](value(v).Echoes)
}

func _(v *sonar.Options) {
	canCompare(v)
	is[*float64](&v.Rate)
	is[**slog.Logger](&v.Log)
	_ = sonar.Options{Rate: v.Rate, Log: v.Log}
}

func _(v *sonar.Sonar) {
	canCompare(v)
	is[func() error](value(v).Health)
	geomMetres = shape10(value(v).SetRadius)
	geomMetres = shape11(value(v).Span)
	*v = implementation2(geomMetres)
}

func _(v *sonar.Virtual) {
	canCompare(v)
	geomMetres = shape3(&v.Smallest)
	geomMetres = shape3(&v.Largest)
	_ = sonar.Virtual{Smallest: v.Smallest, Largest: v.Largest}
	is[func() error](value(v).Health)
	geomMetres = shape10(value(v).SetRadius)
	geomMetres = shape11(value(v).Span)
}
