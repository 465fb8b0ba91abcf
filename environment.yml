# A wrapper over requirements.txt, which holds every pin.
name: rdt
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
