# The same dependencies as in pyproject.toml; a test keeps the two in step.
name: cglab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.0
  - scipy>=1.13
  - matplotlib>=3.10.0
  - pillow>=10.0
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - babel>=2.12
  - pip
  - pip:
      - .
