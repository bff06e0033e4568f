Creator "A test"
graph [
  label "Ring"
  node [
    id 0
    label "New York"
    Longitude -74.00597
  ]
  node [
    id 1
    label "Z&#252;rich"
  ]
  node [
    id 7
  ]
  edge [
    source 0
    target 1
    LinkSpeed "10"
    LinkSpeedUnits "G"
    LinkSpeedRaw 10000000000.0
  ]
  edge [
    source 1
    target 7
    LinkSpeed "2.5"
    LinkSpeedUnits "G"
  ]
  edge [
    source 7
    target 0
    LinkSpeedRaw 155000000.0
  ]
]
