site_name: Weighpoint
site_description: A dashboard that turns simulation into a decision.
use_directory_urls: false  # So that the built site also works from a folder.

theme:
  name: material
  font: false
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: blue}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: blue}
  features: [content.code.copy, navigation.sections, navigation.footer]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            show_bases: false
            show_root_heading: true
            show_source: false

markdown_extensions:
  - pymdownx.superfences
  - toc: {permalink: true}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - tutorial.md
  - Decide:
      - how-to/advice.md
      - how-to/uncertainties.md
      - how-to/workshop.md
      - how-to/search.md
      - how-to/reports.md
  - Bring your own:
      - how-to/from-your-simulator.md
      - how-to/your-data.md
      - how-to/notebooks.md
      - how-to/draw-and-replay.md
      - how-to/process-recipes.md
      - how-to/your-script.md
      - how-to/plugins.md
  - Check the numbers:
      - how-to/analysis.md
      - how-to/screening.md
      - how-to/record.md
  - Run it:
      - how-to/serving.md
      - how-to/cluster.md
      - how-to/workspace.md
  - Reference:
      - reference/study-file.md
      - reference/commands.md
      - reference/python.md
      - reference/process.md
      - reference/petri-nets.md
      - reference/methods.md
      - reference/limits.md
      - reference/performance.md
      - glossary.md
  - Systems:
      - systems/steel.md
      - systems/cement-works.md
      - systems/port.md
      - systems/urgent-care.md
      - systems/restaurant.md
      - systems/petri-cell.md
      - systems/online-control.md
      - systems/evacuation.md
      - systems/rolling-mill.md
      - systems/change-management.md
      - systems/botnet-defence.md
      - systems/event-lists.md
  - Project:
      - architecture.md
      - contributing.md
