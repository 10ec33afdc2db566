# Published runs. Each factor is a count of resources: 1 where its column has -1, and 2 where it has 1.
quality-cell:
  title: Quality-control cell
  source: >-
    Montevechi, Miranda and Friend, "Sensitivity Analysis in Discrete-Event Simulation Using Design of Experiments"
    (InTech, 2012)
  response: Work in process
  unit: pieces
  better: lower
  factors:
    A: Type 1 operators
    B: Type 2 operators
    C: Type 3 operators
    D: Type 1 inspection posts
    E: Type 2 inspection posts
    F: Type 3 inspection posts
    G: Type 4 inspection posts
    H: Type 5 inspection posts
    J: Type 6 inspection posts
    K: Type 7 inspection posts
automotive-cell:
  title: Automotive cell
  source: >-
    Montevechi, Miranda and Friend, "Sensitivity Analysis in Discrete-Event Simulation Using Design of Experiments"
    (InTech, 2012)
  response: Throughput
  unit: pieces
  better: higher
  factors:
    A: Type 1 operators
    B: Type 2 operators
    C: Type 3 operators
    D: Type 1 machines
    E: Type 2 machines
    F: Type 3 machines
    G: Type 4 machines
    H: Type 5 machines
    J: Type 1 inspection posts
    K: Type 2 inspection posts
    L: Type 3 inspection posts
    M: Type 4 inspection posts
