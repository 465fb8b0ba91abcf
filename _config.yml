title: Reliability Demonstration Tests
author: The rdtlib contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, _build, .pytest_cache, "**.ipynb_checkpoints"]

execute:
  execute_notebooks: force
  run_in_temp: true
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [deflist, dollarmath]

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: ""
  colab_url: ""

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - rdtlib._site.directives
  config:
    nb_execution_show_tb: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    autodoc_member_order: bysource
    autodoc_typehints: none
    # Otherwise an entry for two attributes is read as a type and a name.
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    myst_heading_anchors: 3
    nitpick_ignore_regex: [["py:(class|obj)", ".*"]]
    html_static_path: [book/_static]
    html_css_files: [rdt.css]
    html_favicon: book/_static/icon.svg
    html_context: {default_mode: auto}
    html_theme_options:
      # Without this the sidebar button does nothing, on phones too.
      navbar_persistent: []
      home_page_in_toc: true
      logo:
        text: Reliability Demonstration Tests
