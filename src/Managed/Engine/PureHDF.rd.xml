<Directives>
  <!-- PureHDF calls these generic methods by reflection, with each type that StoreReader reads or StoreWriter writes. -->
  <Application>
    <Assembly Name="PureHDF">
      <Type Name="PureHDF.VOL.Native.DatatypeMessage">
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Byte, System.Private.CoreLib" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Int32, System.Private.CoreLib" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Int64, System.Private.CoreLib" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Single, System.Private.CoreLib" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Double, System.Private.CoreLib" /></Method>
        <Method Name="GetTypeInfoForTopLevelUnmanagedMemory"><GenericArgument Name="System.Byte, System.Private.CoreLib" /></Method>
        <Method Name="GetTypeInfoForTopLevelUnmanagedMemory"><GenericArgument Name="System.Int32, System.Private.CoreLib" /></Method>
        <Method Name="GetTypeInfoForTopLevelUnmanagedMemory"><GenericArgument Name="System.Int64, System.Private.CoreLib" /></Method>
        <Method Name="GetTypeInfoForTopLevelUnmanagedMemory"><GenericArgument Name="System.Double, System.Private.CoreLib" /></Method>
      </Type>
      <Type Name="PureHDF.WriteUtils">
        <Method Name="EncodeUnmanagedElement"><GenericArgument Name="System.Int32, System.Private.CoreLib" /></Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.AttributeMessage">
        <Method Name="InternalCreate">
          <GenericArgument Name="System.String, System.Private.CoreLib" />
          <GenericArgument Name="System.String, System.Private.CoreLib" />
        </Method>
        <Method Name="InternalCreate">
          <GenericArgument Name="System.Int32, System.Private.CoreLib" />
          <GenericArgument Name="System.Int32, System.Private.CoreLib" />
        </Method>
      </Type>
      <Type Name="PureHDF.H5NativeWriter">
        <Method Name="InternalEncodeDataset">
          <GenericArgument Name="System.Byte[], System.Private.CoreLib" />
          <GenericArgument Name="System.Byte, System.Private.CoreLib" />
        </Method>
        <Method Name="InternalEncodeDataset">
          <GenericArgument Name="System.Int32[], System.Private.CoreLib" />
          <GenericArgument Name="System.Int32, System.Private.CoreLib" />
        </Method>
        <Method Name="InternalEncodeDataset">
          <GenericArgument Name="System.Int64[], System.Private.CoreLib" />
          <GenericArgument Name="System.Int64, System.Private.CoreLib" />
        </Method>
        <Method Name="InternalEncodeDataset">
          <GenericArgument Name="System.Double[], System.Private.CoreLib" />
          <GenericArgument Name="System.Double, System.Private.CoreLib" />
        </Method>
        <Method Name="InternalWriteDataset">
          <GenericArgument Name="System.Byte[], System.Private.CoreLib" />
          <GenericArgument Name="System.Byte, System.Private.CoreLib" />
        </Method>
        <Method Name="InternalWriteDataset">
          <GenericArgument Name="System.Double[], System.Private.CoreLib" />
          <GenericArgument Name="System.Double, System.Private.CoreLib" />
        </Method>
      </Type>
    </Assembly>
    <Assembly Name="System.Private.CoreLib">
      <!-- It asks the marshaller for their sizes. -->
      <Type Name="System.Byte" MarshalStructure="Required All" />
      <Type Name="System.Int32" MarshalStructure="Required All" />
      <Type Name="System.Int64" MarshalStructure="Required All" />
      <Type Name="System.Double" MarshalStructure="Required All" />
      <Type Name="System.Runtime.CompilerServices.RuntimeHelpers">
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Byte, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Int32, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Int64, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Single, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Double, System.Private.CoreLib" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.String, System.Private.CoreLib" /></Method>
      </Type>
    </Assembly>
  </Application>
</Directives>
