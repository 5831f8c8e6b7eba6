<instance format="XCSP3" type="CSP">
  <!-- solutions: 19 -->
  <variables>
    <var id="i"> 0..3 </var>
    <var id="j"> 1..4 </var>
    <var id="v"> 0..6 </var>
  </variables>
  <constraints>
    <element>
      <matrix startRowIndex="1" startColIndex="2"> (1,5,2)(4,0,9) </matrix>
      <index> i j </index>
      <condition> (gt,v) </condition>
    </element>
  </constraints>
</instance>
