<!-- The ParaView filter "Homogenize": load this file with Tools > Manage Plugins > Load New.

     It is a programmable filter, whose work is in voxhom_paraview.py, because the ParaView 5.11 of
     Debian 12 cannot load a .py plugin: its loader needs inspect.getargspec, which its Python lacks. -->
<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="Homogenize" class="vtkPythonProgrammableFilter" label="Homogenize">
      <Documentation short_help="Conductivity, stiffness or permeability of an image.">
        Segments an image, and computes its conductivity, stiffness or permeability, and the local fields.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type" composite_data_supported="0">
          <DataType value="vtkImageData"/>
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" number_of_components="1"/>
      </InputProperty>
      <StringVectorProperty name="Scalars" command="SetInputArrayToProcess"
          number_of_elements="5" element_types="0 0 0 0 2" animateable="0">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>Grey values or labels. Each point, or each cell, is a voxel.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Crop" initial_string="Crop"
          command="SetParameter" number_of_elements="1" default_values="">
        <Documentation>auto, cylinder, or X0:X1,Y0:Y1,Z0:Z1. Empty for the whole image.</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Flatten" initial_string="Flatten"
          command="SetParameter" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Even out slow changes of brightness.</Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="Median" initial_string="Median"
          command="SetParameter" number_of_elements="1" default_values="0">
        <Documentation>The radius of a median filter before the threshold.</Documentation>
      </IntVectorProperty>
      <StringVectorProperty name="Sharpen" initial_string="Sharpen"
          command="SetParameter" number_of_elements="1" default_values="">
        <Documentation>auto, or the blur to undo in voxels. Empty for none.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Threshold" initial_string="Threshold"
          command="SetParameter" number_of_elements="1" default_values="otsu">
        <Documentation>Ascending values, otsu, otsu:N or fraction:F. Empty for labels.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Conductivities" initial_string="Conductivities"
          command="SetParameter" number_of_elements="1" default_values="0=1 1=10">
        <Documentation>LABEL=K for each phase; K is 1, 3 or 6 values.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="ElasticConstants" initial_string="ElasticConstants"
          command="SetParameter" number_of_elements="1" default_values="">
        <Documentation>For the stiffness, in place of Conductivities: LABEL=E,NU, or LABEL=0 for a pore.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Expansions" initial_string="Expansions"
          command="SetParameter" number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>LABEL=ALPHA, with Elastic Constants.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Flow" initial_string="Flow"
          command="SetParameter" number_of_elements="1" default_values="">
        <Documentation>For the permeability, in place of Conductivities: the pores' labels.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Fibres" initial_string="Fibres"
          command="SetParameter" number_of_elements="1" default_values="">
        <Documentation>LABEL=KL,KT: along and across the fibres.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Directions" initial_string="Directions"
          command="SetParameter" number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>The name of an array that holds the fibres' directions. Empty to find them.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Interfaces" initial_string="Interfaces"
          command="SetParameter" number_of_elements="1" default_values="">
        <Documentation>A:B=R, the resistance between two labels.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Porosities" initial_string="Porosities"
          command="SetParameter" number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>LABEL=P for microporous phases.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="ConductivityMap" initial_string="ConductivityMap"
          command="SetParameter" number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>V=K,V=K or values, in place of Threshold and Conductivities.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="PorosityMap" initial_string="PorosityMap"
          command="SetParameter" number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>V=P,V=P, with a Conductivity Map.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="MaterialsFile" initial_string="MaterialsFile"
          command="SetParameter" number_of_elements="1" default_values="" panel_visibility="advanced">
        <FileListDomain name="files"/>
        <Documentation>A CSV table, in place of Conductivities.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Property" initial_string="Property"
          command="SetParameter" number_of_elements="1" default_values="" panel_visibility="advanced">
        <Documentation>conductivity or stiffness, where that table has columns for both.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Boundaries" initial_string="Boundaries"
          command="SetParameter" number_of_elements="1" default_values="periodic">
        <StringListDomain name="list">
          <String value="periodic"/>
          <String value="plates"/>
        </StringListDomain>
        <Documentation>A unit cell, or a sample between plates.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Sides" initial_string="Sides"
          command="SetParameter" number_of_elements="1" default_values="sealed">
        <StringListDomain name="list">
          <String value="sealed"/>
          <String value="periodic"/>
          <String value="free"/>
        </StringListDomain>
        <Documentation>With plates: the other four faces.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Load" initial_string="Load"
          command="SetParameter" number_of_elements="1" default_values="">
        <Documentation>The loads to solve, as z, xy, or for the stiffness xx,zz. Empty for all.</Documentation>
      </StringVectorProperty>
      <DoubleVectorProperty name="Tolerance" initial_string="Tolerance"
          command="SetParameter" number_of_elements="1" default_values="0">
        <Documentation>The relative iteration error of the tensor; 0 for the property's default.</Documentation>
      </DoubleVectorProperty>
      <StringVectorProperty name="VoxelSize" initial_string="VoxelSize"
          command="SetParameter" number_of_elements="1" default_values="">
        <Documentation>H, or HX,HY,HZ. Empty for the image's spacing.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="LengthUnit" initial_string="LengthUnit"
          command="SetParameter" number_of_elements="1" default_values="">
        <Documentation>Of the voxel size: m, mm, um or nm. Empty if it is not known.</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Uncertainty" initial_string="Uncertainty"
          command="SetParameter" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Also estimate the true value, and the errors.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="OutputDataSetType" command="SetOutputDataSetType"
          number_of_elements="1" panel_visibility="never" default_values="6"/> <!-- an image -->
      <!-- This script runs first, and finds the modules from the place of this file. -->
      <StringVectorProperty name="InformationScript" command="SetInformationScript"
          number_of_elements="1" panel_visibility="never"
          default_values="import os, sys;
            from paraview.modules.vtkRemotingCore import vtkPVPluginTracker;
            plugins = vtkPVPluginTracker.GetInstance();
            files = map(plugins.GetPluginFileName, range(plugins.GetNumberOfPlugins()));
            here = next(os.path.realpath(f) for f in files if str(f).endswith('voxhom.xml'));
            folder = os.path.normpath(here + '/../../../../lib/python3/dist-packages');
            folder in sys.path or sys.path.insert(0, folder);
            import voxhom_paraview; voxhom_paraview.describe_output(self)"/>
      <StringVectorProperty name="UpdateExtentScript" command="SetUpdateExtentScript"
          number_of_elements="1" panel_visibility="never"
          default_values="import voxhom_paraview; voxhom_paraview.request_whole_input(self)"/>
      <StringVectorProperty name="Script" command="SetScript"
          number_of_elements="1" panel_visibility="never"
          default_values="import voxhom_paraview; voxhom_paraview.execute(self, locals())"/>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
