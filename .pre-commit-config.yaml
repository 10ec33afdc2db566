# The hooks use the tools in .venv, so they agree with `make lint`. Turn them on with: pre-commit install
repos:
  - repo: local
    hooks:
      - {id: ruff-check, name: ruff check, entry: .venv/bin/ruff check --fix, language: system, types_or: [python, jupyter]}
      - {id: ruff-format, name: ruff format, entry: .venv/bin/ruff format, language: system, types_or: [python, jupyter]}
      - {id: mypy, name: mypy, entry: .venv/bin/mypy, language: system, types: [python], pass_filenames: false}
      - {id: layers, name: layers and circles, entry: .venv/bin/lint-imports, language: system, types: [python], pass_filenames: false}
      - {id: browser, name: tsc and oxlint, entry: npm run --silent lint, language: system, types: [javascript], pass_filenames: false}
