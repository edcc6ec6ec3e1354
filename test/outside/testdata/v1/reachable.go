// Code generated from commit 63449d9. DO NOT EDIT.
// This file is frozen: if it stops compiling, mend the API.

package v1

import (
	"crypto/tls"
	"encoding/json"
	"iter"
	"log/slog"
	"time"
)

// wire.Message is reached through agent.Agent.Handle.
func _() {
	v := wireMessage
	canCompare(v)
	wireHeader = shape2(value(v).Head)
}

// wire.Status is reached through agent.Agent.Status.
func _() {
	v := wireStatus
	canCompare(v)
	wireHeader = shape3(&v.Header)
	is[*int](&v.Version)
	is[*string](&v.Run)
	is[*int64](&v.Epoch)
	is[*int](&v.Round)
	is[*int](&v.Step)
	wireIncarnation = shape3(&v.Incarnation)
	is[*bool](&v.Online)
	is[*string](&v.Software)
	wireReading = shape18(&v.Reading)
	geomMetres = shape3(&v.MinRadius)
	geomMetres = shape3(&v.MaxRadius)
	energyModel = shape3(&v.Model)
	wireHeader = shape38(v.Compare)
	wireHeader = shape2(v.Head)
}

// field.NodeID is reached through agent.Config.ID.
func _() {
	v := fieldNodeID
	canCompare(v)
	underlying2(v)
}

// wire.Incarnation is reached through agent.Config.Incarnation.
func _() {
	v := wireIncarnation
	canCompare(v)
	underlying3(v)
}

// energy.Model is reached through agent.Config.Model.
func _() {
	v := energyModel
	canCompare(v)
	is[*float64](&v.A)
	energyDraw = shape3(&v.B)
	is[*float64](&v.C)
	energyDraw = shape3(&v.Sleep)
	energyMilliampHours = shape3(&v.PerMessage)
	geomMetres, energyDraw = shape39(value(v).Draw)
	energyMilliampHours, geomMetres = shape40(value(v).Offer)
	geomMetres, energyMilliampHours = shape41(value(v).Used)
}

// wire.Testbed is reached through agent.Uplink.Testbed.
func _() {
	v := wireTestbed
	canCompare(v)
	underlying2(v)
	is[func() string](value(v).Answers)
	fieldNodeID = shape42(value(v).Commands)
	wireEnvelope = shape43(value(v).Decode)
	wireEnvelope = shape44(value(v).Encode)
	is[func() string](value(v).Planners)
}

// link.Config is reached through agent.Uplink.Link.
func _() {
	v := linkConfig
	is[*string](&v.URL)
	is[*string](&v.Username)
	is[*string](&v.Password)
	is[**tls.Config](&v.TLS)
	is[*string](&v.Name)
	is[*[]string](&v.Filters)
	linkMessage = shape18(&v.Will)
	is[*func(string, []byte)](&v.OnMessage)
	is[*func()](&v.OnUp)
	is[*func(error)](&v.OnDown)
	is[*func(error)](&v.OnFail)
	is[*bool](&v.Patient)
	is[**slog.Logger](&v.Log)
	is[func() error](value(v).Check)
}

// energy.MilliampHours is reached through battery.NewCounter.
func _() {
	v := energyMilliampHours
	canCompare(v)
	underlying1(v)
}

// geom.Point is reached through position.Fix.Point.
func _() {
	v := geomPoint
	canCompare(v)
	geomMetres = shape3(&v.X)
	geomMetres = shape3(&v.Y)
	geomMetres = shape7(value(v).Norm)
	geomPoint = shape8(value(v).Sub)
}

// geom.Metres is reached through position.Fix.X.
func _() {
	v := geomMetres
	canCompare(v)
	underlying1(v)
}

// geo.LatLon is reached through position.Options.Origin.
func _() {
	v := geoLatLon
	canCompare(v)
	geoDegrees = shape3(&v.Lat)
	geoDegrees = shape3(&v.Lon)
	is[func() bool](value(v).Valid)
}

// history.Round is reached through planner.Run.
func _() {
	v := historyRound
	is[*int](&v.Number)
	is[*time.Duration](&v.Start)
	is[*time.Time](&v.At)
	is[*float64](&v.Coverage)
	is[*float64](&v.MaxCoverage)
	is[*int](&v.Iterations)
	is[*int](&v.Messages)
	is[*time.Duration](&v.PlanTime)
	historyNodeRound = shape13(&v.Nodes)
	fieldNode = shape13(&v.Joined)
	historyEvent = shape13(&v.Events)
	is[*[]float64](&v.Memo)
	is[func(float64) bool](v.Below)
	historyCensus = shape7(v.Census)
}

// history.End is reached through planner.Run.
func _() {
	v := historyEnd
	canCompare(v)
	historyStatus = shape3(&v.Status)
	is[*string](&v.Reason)
	is[*time.Time](&v.At)
}

// history.Run is reached through planner.Config.Run.
func _() {
	v := historyRun
	historyRunID = shape3(&v.ID)
	is[*string](&v.Name)
	historyMode = shape3(&v.Mode)
	is[*string](&v.Policy)
	is[*int64](&v.Seed)
	is[*float64](&v.CoverageTarget)
	is[*time.Duration](&v.Interval)
	geomArea = shape3(&v.Area)
	geoFrame = shape18(&v.Frame)
	fieldNode = shape13(&v.Nodes)
	is[*json.RawMessage](&v.Settings)
	is[*string](&v.Version)
	is[*time.Time](&v.StartedAt)
}

// sara.Params is reached through planner.Config.SARA.
func _() {
	v := saraParams
	canCompare(v)
	saraCriterion = shape3(&v.Criterion)
	is[*float64](&v.AlphaMin)
	is[*int](&v.MaxIterations)
}

// wire.Envelope is reached through planner.Network.Receive.
func _() {
	v := wireEnvelope
	canCompare(v)
	fieldNodeID = shape3(&v.Node)
	wireMessage = shape3(&v.Message)
	is[*int](&v.Place)
}

// wire.Batch is reached through planner.ParallelNetwork.FillAndSend.
func _() {
	v := wireBatch
	saraHeard = underlying4(v)
	is[func() ([]byte, error)](value(v).MarshalBinary)
	is[func([]byte) error](v.UnmarshalBinary)
}

// geom.Layout is reached through policy.Field.Layout.
func _() {
	v := geomLayout
	geomArea = shape7(v.Area)
	geomCrossings = shape2(v.Crossings)
	geomDisk = shape45(v.Fits)
	geomGauge = shape2(v.Gauge)
	geomNear = shape46(v.Near)
	geomPoint = shape47(v.Position)
	geomMetres, geomArea = shape48(v.Vicinity)
	geomVoronoi = shape2(v.Voronoi)
}

// trial.Sweep is reached through store.DB.LoadSweep.
func _() {
	v := trialSweep
	is[*string](&v.Name)
	is[*string](&v.Definition)
	trialLifetime = shape13(&v.Lifetimes)
}

// history.RunID is reached through store.DB.Open.
func _() {
	v := historyRunID
	canCompare(v)
	underlying2(v)
}

// history.Status is reached through store.Entry.Status.
func _() {
	v := historyStatus
	canCompare(v)
	underlying2(v)
}

// history.Detection is reached through store.Folder.AppendDetections.
func _() {
	v := historyDetection
	canCompare(v)
	fieldNodeID = shape3(&v.Node)
	is[*int64](&v.Seq)
	is[*int](&v.Round)
	is[*int](&v.Sonar)
	geomMetres = shape3(&v.Distance)
	is[*time.Time](&v.At)
}

// trial.Result is reached through store.SweepResults.Append.
func _() {
	v := trialResult
	trialKey = shape3(&v.Key)
	is[*float64](&v.Target)
	is[*string](&v.Policy)
	is[*int64](&v.Seed)
	is[*json.RawMessage](&v.Settings)
	is[*string](&v.Version)
	is[*time.Duration](&v.Took)
	is[*int](&v.Rounds)
	is[*int](&v.Iterations)
	is[*float64](&v.Budget)
	trialLow = shape13(&v.Lows)
	is[*time.Duration](&v.Step)
	trialSeries = shape13(&v.Series)
	is[func(float64) float64](v.Ceiling)
	is[func() string](v.ID)
	is[func(float64) (float64, bool)](v.Lifetime)
}

// wire.Reading is reached through testbed.NodeStatus.Reading.
func _() {
	v := wireReading
	canCompare(v)
	geomPoint = shape3(&v.Point)
	geomMetres = shape3(&v.X)
	geomMetres = shape3(&v.Y)
	energyMilliampHours = shape3(&v.Charge)
	energyMilliampHours = shape3(&v.Capacity)
	geomMetres = shape3(&v.Radius)
	is[*bool](&v.Measured)
	geomMetres = shape3(&v.PositionError)
	is[*string](&v.Fault)
	geomMetres = shape7(value(v).Norm)
	geomPoint = shape8(value(v).Sub)
}

// history.Lifetimes is reached through testbed.Result.Lifetimes.
func _() {
	v := historyLifetimes
	historyLifetime = underlying4(v)
	historyRound = shape20(value(v).Observe)
}

// runfile.areaSection is reached through runfile.ScenarioSection.Area.
func _() {
	v := runfileAreaSection
	is[*string](&v.Text)
	runfileVertexSection = shape13(&v.Outline)
	runfileVertexSection = shape33(&v.Holes)
	runfilePolygonSection = shape13(&v.Polygons)
}

// yamlfile.Duration is reached through runfile.ScenarioSection.Interval.
func _() {
	v := yamlfileDuration
	canCompare(v)
	underlying5(v)
	is[func() ([]byte, error)](value(v).MarshalText)
	is[func() string](value(v).String)
	is[func([]byte) error](v.UnmarshalText)
}

// runfile.nodesSection is reached through runfile.ScenarioSection.Nodes.
func _() {
	v := runfileNodesSection
	is[*string](&v.File)
	nodefileRow = shape13(&v.List)
	runfileGenerateSection = shape18(&v.Generate)
}

// runfile.frameSection is reached through runfile.ScenarioSection.Frame.
func _() {
	v := runfileFrameSection
	canCompare(v)
	is[*string](&v.Units)
	geoDegrees = shape49(&v.Origin)
}

// nodefile.Traits is reached through runfile.ScenarioSection.Defaults.
func _() {
	v := nodefileTraits
	canCompare(v)
	fieldClass = shape3(&v.Class)
	geomMetres = shape18(&v.MinRadius)
	geomMetres = shape18(&v.MaxRadius)
	energyMilliampHours = shape18(&v.Charge)
	energyMilliampHours = shape18(&v.Capacity)
	is[func(func(string, string))](value(v).Check)
}

// runfile.energySection is reached through runfile.ScenarioSection.Energy.
func _() {
	v := runfileEnergySection
	canCompare(v)
	is[*string](&v.Profile)
	is[**float64](&v.A)
	energyDraw = shape18(&v.B)
	is[**float64](&v.C)
	energyDraw = shape18(&v.Sleep)
	energyMilliampHours = shape18(&v.PerMessage)
}

// runfile.device is reached through runfile.ScenarioSection.Devices.
func _() {
	v := runfileDevice
	canCompare(v)
	nodefileTraits = shape3(&v.Traits)
	fieldClass = shape3(&v.Class)
	geomMetres = shape18(&v.MinRadius)
	geomMetres = shape18(&v.MaxRadius)
	energyMilliampHours = shape18(&v.Charge)
	energyMilliampHours = shape18(&v.Capacity)
	runfileEnergySection = shape18(&v.Energy)
	is[func(func(string, string))](value(v).Check)
}

// yamlfile.Key is reached through runfile.ScenarioSection.Resolve.
func _() {
	v := yamlfileKey
	canCompare(v)
	is[func(string, ...any)](value(v).Errorf)
	is[func() bool](value(v).Faulty)
	is[func(...string) bool](value(v).HasAny)
	yamlfileKey = shape47(value(v).Index)
	is[func() bool](value(v).IsList)
	yamlfileKey = shape50(value(v).Key)
	sourcePlace = shape7(value(v).Place)
}

// source.Report is reached through runfile.ScenarioSection.Resolve.
func _() {
	v := sourceReport
	is[*[]string](&v.Warnings)
	is[func() error](v.Err)
	sourcePlace = shape51(v.Errorf)
	is[func() bool](v.Failed)
	sourcePlace = shape51(v.Warnf)
}

// geom.Area is reached through runfile.Spec.Area.
func _() {
	v := geomArea
	geomPolygon = underlying4(v)
	geomPoint = shape11(value(v).Bounds)
	geomPoint = shape52(value(v).Contains)
	is[func() int](value(v).Corners)
	geomPoint = shape53(value(v).Outside)
	geomShape = shape19(value(v).Shapes)
	geomSquareMetres = shape7(value(v).Size)
	geomDisk, geomArea = shape54(value(v).Vicinities)
}

// geo.Frame is reached through runfile.Spec.Frame.
func _() {
	v := geoFrame
	canCompare(v)
	geoLatLon = shape3(&v.Origin)
	geomPoint, geoLatLon = shape39(value(v).Locate)
	geoLatLon, geomPoint = shape55(value(v).Project)
}

// field.Node is reached through runfile.Spec.Nodes.
func _() {
	v := fieldNode
	canCompare(v)
	fieldNodeID = shape3(&v.ID)
	geomPoint = shape3(&v.Position)
	fieldClass = shape3(&v.Class)
	is[*string](&v.Device)
	geomMetres = shape3(&v.MinRadius)
	geomMetres = shape3(&v.MaxRadius)
	energyMilliampHours = shape3(&v.Charge)
	energyMilliampHours = shape3(&v.Capacity)
	energyModel = shape3(&v.Model)
}

// wire.Header is reached through wire.Message.Head, from agent.Agent.Handle.
func _() {
	v := wireHeader
	canCompare(v)
	is[*int](&v.Version)
	is[*string](&v.Run)
	is[*int64](&v.Epoch)
	is[*int](&v.Round)
	is[*int](&v.Step)
	wireIncarnation = shape3(&v.Incarnation)
	wireHeader = shape38(v.Compare)
	wireHeader = shape2(v.Head)
}

// energy.Draw is reached through energy.Model.B, from agent.Config.Model.
func _() {
	v := energyDraw
	canCompare(v)
	underlying1(v)
	energyMilliampHours = shape56(value(v).Over)
}

// link.Message is reached through link.Config.Will, from agent.Uplink.Link.
func _() {
	v := linkMessage
	is[*string](&v.Topic)
	is[*[]byte](&v.Payload)
}

// geo.Degrees is reached through geo.LatLon.Lat, from position.Options.Origin.
func _() {
	v := geoDegrees
	canCompare(v)
	underlying1(v)
}

// history.NodeRound is reached through history.Round.Nodes, from planner.Run.
func _() {
	v := historyNodeRound
	canCompare(v)
	fieldNodeID = shape3(&v.Node)
	geomPoint = shape3(&v.Position)
	historyState = shape3(&v.State)
	geomMetres = shape3(&v.Radius)
	geomMetres = shape3(&v.MinRadius)
	geomMetres = shape3(&v.OfferedRadius)
	energyMilliampHours = shape3(&v.Charge)
	is[*bool](&v.Measured)
	is[*int](&v.Messages)
}

// history.Event is reached through history.Round.Events, from planner.Run.
func _() {
	v := historyEvent
	canCompare(v)
	historyEventKind = shape3(&v.Kind)
	fieldNodeID = shape3(&v.Node)
	is[*string](&v.Detail)
}

// history.Census is reached through history.Round.Census, from planner.Run.
func _() {
	v := historyCensus
	canCompare(v)
	is[*int](&v.Awake)
	is[*int](&v.Asleep)
	is[*int](&v.Dead)
	is[*int](&v.Lost)
}

// history.Mode is reached through history.Run.Mode, from planner.Config.Run.
func _() {
	v := historyMode
	canCompare(v)
	underlying2(v)
}

// sara.Criterion is reached through sara.Params.Criterion, from planner.Config.SARA.
func _() {
	v := saraCriterion
	canCompare(v)
	underlying2(v)
}

// sara.Heard is reached through wire.Batch, from planner.ParallelNetwork.FillAndSend.
func _() {
	v := saraHeard
	canCompare(v)
	is[*int](&v.Peer)
	saraState = shape3(&v.State)
	geomMetres = shape3(&v.Radius)
	is[*float64](&v.Score)
	is[*uint32](&v.Ticket)
	is[*bool](&v.Null)
	is[*bool](&v.Final)
}

// geom.Crossings is reached through geom.Layout.Crossings, from policy.Field.Layout.
func _() {
	v := geomCrossings
	is[func(int) int](v.Open)
	geomMetres = shape16(v.Reset)
	is[func(int)](v.TickOff)
}

// geom.Disk is reached through geom.Layout.Fits, from policy.Field.Layout.
func _() {
	v := geomDisk
	canCompare(v)
	geomPoint = shape3(&v.Centre)
	geomMetres = shape3(&v.Radius)
}

// geom.Gauge is reached through geom.Layout.Gauge, from policy.Field.Layout.
func _() {
	v := geomGauge
	geomMetres, geomCell = shape57(v.Cell)
	geomMetres = shape58(v.Coverage)
	geomMetres = shape59(v.Least)
}

// geom.Near is reached through geom.Layout.Near, from policy.Field.Layout.
func _() {
	v := geomNear
	canCompare(v)
	is[*int](&v.Index)
	geomMetres = shape3(&v.Distance)
}

// geom.Voronoi is reached through geom.Layout.Voronoi, from policy.Field.Layout.
func _() {
	v := geomVoronoi
	geomMetres, geomHeir = shape60(v.Heirs)
	geomMetres = shape61(v.Reach)
}

// trial.Lifetime is reached through trial.Sweep.Lifetimes, from store.DB.LoadSweep.
func _() {
	v := trialLifetime
	canCompare(v)
	trialCase = shape3(&v.Case)
	is[*string](&v.Experiment)
	is[*string](&v.Scenario)
	is[*int](&v.Nodes)
	is[*float64](&v.FixedShare)
	is[*string](&v.Policy)
	is[*string](&v.Criterion)
	is[*int](&v.MaxIterations)
	is[*float64](&v.Level)
	is[*float64](&v.Days)
	trialResult = shape18(&v.Run)
}

// trial.Key is reached through trial.Result.Key, from store.SweepResults.Append.
func _() {
	v := trialKey
	canCompare(v)
	underlying6(v)
}

// trial.Low is reached through trial.Result.Lows, from store.SweepResults.Append.
func _() {
	v := trialLow
	canCompare(v)
	is[*float64](&v.Day)
	is[*float64](&v.Coverage)
}

// trial.Series is reached through trial.Result.Series, from store.SweepResults.Append.
func _() {
	v := trialSeries
	is[*string](&v.Class)
	is[*int](&v.Nodes)
	trialSample = shape13(&v.Samples)
}

// history.Lifetime is reached through history.Lifetimes, from testbed.Result.Lifetimes.
func _() {
	v := historyLifetime
	canCompare(v)
	is[*float64](&v.Level)
	is[*bool](&v.Ended)
	is[*time.Duration](&v.Span)
}

// runfile.vertexSection is reached through runfile.areaSection.Outline, from runfile.ScenarioSection.Area.
func _() {
	v := runfileVertexSection
	geomMetres = shape13(&v.Pair)
	geomMetres = shape18(&v.X)
	geomMetres = shape18(&v.Y)
	geomMetres = shape18(&v.Lat)
	geomMetres = shape18(&v.Lon)
}

// runfile.polygonSection is reached through runfile.areaSection.Polygons, from runfile.ScenarioSection.Area.
func _() {
	v := runfilePolygonSection
	runfileVertexSection = shape13(&v.Outline)
	runfileVertexSection = shape33(&v.Holes)
}

// nodefile.Row is reached through runfile.nodesSection.List, from runfile.ScenarioSection.Nodes.
func _() {
	v := nodefileRow
	canCompare(v)
	fieldNodeID = shape3(&v.ID)
	geomMetres = shape18(&v.X)
	geomMetres = shape18(&v.Y)
	geoDegrees = shape18(&v.Lat)
	geoDegrees = shape18(&v.Lon)
	is[*string](&v.Device)
	nodefileTraits = shape3(&v.Traits)
	fieldClass = shape3(&v.Class)
	geomMetres = shape18(&v.MinRadius)
	geomMetres = shape18(&v.MaxRadius)
	energyMilliampHours = shape18(&v.Charge)
	energyMilliampHours = shape18(&v.Capacity)
	sourcePlace = shape3(&v.At)
	is[*int](&v.Item)
	is[*bool](&v.Garbled)
	is[func(func(string, string))](value(v).Check)
	sourceReport = shape62(value(v).Errorf)
}

// runfile.generateSection is reached through runfile.nodesSection.Generate, from runfile.ScenarioSection.Nodes.
func _() {
	v := runfileGenerateSection
	is[*int](&v.Count)
	is[**int64](&v.Seed)
	is[*string](&v.Charge)
	runfilegenerateSectionClasses = shape13(&v.Classes)
}

// field.Class is reached through nodefile.Traits.Class, from runfile.ScenarioSection.Defaults.
func _() {
	v := fieldClass
	canCompare(v)
	underlying2(v)
}

// source.Place is reached through yamlfile.Key.Place, from runfile.ScenarioSection.Resolve.
func _() {
	v := sourcePlace
	canCompare(v)
	is[*string](&v.Name)
	is[*int](&v.Line)
	is[func() string](value(v).String)
}

// geom.Polygon is reached through geom.Area, from runfile.Spec.Area.
func _() {
	v := geomPolygon
	geomPoint = underlying4(v)
}

// geom.Shape is reached through geom.Area.Shapes, from runfile.Spec.Area.
func _() {
	v := geomShape
	geomRing = underlying4(v)
}

// geom.SquareMetres is reached through geom.Area.Size, from runfile.Spec.Area.
func _() {
	v := geomSquareMetres
	canCompare(v)
	underlying1(v)
}

// history.State is reached through history.NodeRound.State, from planner.Run.
func _() {
	v := historyState
	canCompare(v)
	underlying2(v)
}

// history.EventKind is reached through history.Event.Kind, from planner.Run.
func _() {
	v := historyEventKind
	canCompare(v)
	underlying2(v)
}

// sara.State is reached through sara.Heard.State, from planner.ParallelNetwork.FillAndSend.
func _() {
	v := saraState
	canCompare(v)
	geomMetres = shape3(&v.Radius)
	is[*float64](&v.Score)
	is[*uint32](&v.Ticket)
	is[*bool](&v.Null)
	is[*bool](&v.Final)
}

// geom.Cell is reached through geom.Gauge.Cell, from policy.Field.Layout.
func _() {
	v := geomCell
	is[func() iter.Seq[int]](v.Bordering)
	geomNeighbour = shape16(v.Clip)
	geomSquareMetres = shape7(v.Covered)
	is[func() bool](v.Empty)
	geomArea, geomDisk, geomNeighbour, geomMetres = shape63(v.Least)
	geomArea = shape7(v.Pieces)
	geomNeighbour, geomMetres = shape64(v.Reach)
	geomArea, geomDisk = shape65(v.Reset)
}

// geom.Heir is reached through geom.Voronoi.Heirs, from policy.Field.Layout.
func _() {
	v := geomHeir
	canCompare(v)
	is[*int](&v.Index)
	geomMetres = shape3(&v.Reach)
}

// trial.Case is reached through trial.Lifetime.Case, from store.DB.LoadSweep.
func _() {
	v := trialCase
	canCompare(v)
	is[*string](&v.Experiment)
	is[*string](&v.Scenario)
	is[*int](&v.Nodes)
	is[*float64](&v.FixedShare)
	is[*string](&v.Policy)
	is[*string](&v.Criterion)
	is[*int](&v.MaxIterations)
}

// trial.Sample is reached through trial.Series.Samples, from store.SweepResults.Append.
func _() {
	v := trialSample
	canCompare(v)
	is[*float64](&v.Coverage)
	is[*int](&v.Awake)
	is[*int](&v.Asleep)
	is[*int](&v.Dead)
	is[*float64](&v.Radius)
	is[*float64](&v.Charge)
}

// (unnamed struct) is reached through runfile.generateSection.Classes, from runfile.ScenarioSection.Nodes.
func _() {
	v := runfilegenerateSectionClasses
	canCompare(v)
	is[**float64](&v.Share)
	is[*string](&v.Device)
	nodefileTraits = shape3(&v.Traits)
	fieldClass = shape3(&v.Class)
	geomMetres = shape18(&v.MinRadius)
	geomMetres = shape18(&v.MaxRadius)
	energyMilliampHours = shape18(&v.Charge)
	energyMilliampHours = shape18(&v.Capacity)
	is[func(func(string, string))](value(v).Check)
}

// geom.Ring is reached through geom.Shape, from runfile.Spec.Area.
func _() {
	v := geomRing
	geomPoint = underlying4(v)
}

// geom.Neighbour is reached through geom.Cell.Clip, from policy.Field.Layout.
func _() {
	v := geomNeighbour
	canCompare(v)
	geomDisk = shape3(&v.Disk)
	geomPoint = shape3(&v.Centre)
	geomMetres = shape3(&v.Radius)
	is[*bool](&v.Senior)
}
